import { expect, it, onTestFinished, vi } from 'vitest';
import { BlobStream } from '../../src/core/blob-stream.ts';

const bytes = Uint8Array.from({ length: 200_000 }, (_, i) => i % 251);
const blob = new Blob([bytes.subarray(0, 777), bytes.subarray(777)]);
const withoutByob = { stream: () => blob.stream().pipeThrough(new TransformStream()) } as Blob;

it.each([
  ['fills buffers itself', blob],
  ['cannot', withoutByob],
])('gives every byte once, from a stream that %s', async (_, source) => {
  const [stream, parts] = [new BlobStream(source), [] as Uint8Array[]];
  for (const length of [1, 70_000, 0, 100_000, 70_000])
    parts.push(await stream.fill(new ArrayBuffer(100_000), length));
  stream.close();
  expect(parts.map(({ length }) => length)).toEqual([1, 70_000, 0, 100_000, 29_999]);
  expect(Buffer.concat(parts).equals(bytes)).toBe(true);
});

it('goes on by slices from a stream that stalls', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const stream = new BlobStream({
    stream: () => new ReadableStream({ start: (queue) => queue.enqueue(bytes.slice(0, 1500)) }),
    slice: (start, end) => blob.slice(start, end),
  } as Blob);
  const first = await stream.fill(new ArrayBuffer(1000), 1000);
  const stalled = stream.fill(new ArrayBuffer(1000), 1000);
  await vi.runAllTimersAsync();
  const parts = [first, await stalled, await stream.fill(new ArrayBuffer(300_000), 300_000)];
  expect(Buffer.concat(parts).equals(bytes)).toBe(true);
  expect(parts[2].buffer.byteLength).toBe(300_000);
});
