import { expect, onTestFinished, vi } from 'vitest';
import { IsofrontError } from '../../src/core/errors.ts';
import { download } from '../../src/cloud/download.ts';
import { seededRandom } from './clouds.ts';

export function randomBytes(length: number, seed = 1): Buffer {
  const random = seededRandom(seed);
  return Buffer.from(new Uint8Array(length).map(() => 256 * random()));
}

export async function downloadAll(...args: Parameters<typeof download>): Promise<Buffer> {
  const pieces: Uint8Array[] = [];
  for await (const piece of download(...args)) pieces.push(piece);
  return Buffer.concat(pieces);
}

/** The message with which a download fails. It is given a secret, which it must not repeat. */
export async function downloadFailure(url: string): Promise<string> {
  const error = await downloadAll(`${url}?token=secret#secret`).then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(IsofrontError);
  expect(error.code).toBe('network');
  expect(`${error.message} ${error.cause}`).not.toContain('secret');
  return error.message;
}

/** Until the test ends, timers of 250 ms or more run twenty times as fast, and those of an outage `haste` times. Returns what they asked for. */
export function hurryTimers(haste = 20): number[] {
  const asked: number[] = [];
  const real = setTimeout;
  const spy = vi.spyOn(globalThis, 'setTimeout').mockImplementation((callback, delay = 0, ...args) => {
    // The HTTP client keeps timers of its own.
    const ours = delay >= 250 && new Error().stack!.includes('src/cloud/download');
    if (ours) asked.push(delay);
    return real(callback, ours ? delay / (delay === 4000 ? haste : 20) : delay, ...args);
  });
  onTestFinished(() => spy.mockRestore());
  return asked;
}
