import { describe, expect, test, vi } from 'vitest';
import { createStorage, uploadStorage } from '../../../src/gpu/field-buffers.ts';
import { createScan, type Scan, type ScanOptions } from '../../../src/scan.ts';
import { readBuffer, testDevice } from '../../support/gpu.ts';
import { exclusiveScan, expectWords, randomWords, UNTOUCHED } from '../../support/prefix-scans.ts';

const ARRAYS = { u32: Uint32Array, i32: Int32Array, f32: Float32Array };
const RANGES = { u32: [0, 2 ** 32 - 1], i32: [-(2 ** 31), 2 ** 31 - 1], f32: [-Infinity, Infinity] };
/** Several tiles of either shape. */
const LONG = 40_001;

type Case = Required<Omit<ScanOptions, 'method'>>;

/** The scan in JavaScript's own arithmetic, as bits. */
function expected(values: ArrayLike<number>, { operator, type, inclusive }: Case) {
  const totals = new ARRAYS[type](values.length + 1);
  totals[0] = { add: 0, min: RANGES[type][1], max: RANGES[type][0] }[operator];
  for (let i = 0; i < values.length; i++) {
    if (operator === 'add') totals[i + 1] = i === 0 ? values[0] : totals[i] + values[i];
    else totals[i + 1] = Number.isNaN(values[i]) ? totals[i] : Math[operator](totals[i], values[i]);
  }
  const bits = new Uint32Array(totals.buffer).map((word, i) => (Number.isNaN(totals[i]) ? 0x7fc00000 : word));
  return inclusive ? bits.subarray(1) : bits.subarray(0, -1);
}

/** Inputs whose scan is the same however it is grouped. */
function inputs({ operator, type }: Case): number[][] {
  const [least, most] = RANGES[type];
  const random = randomWords(LONG);
  // Ever wider, so that minima and maxima change in every tile.
  const widening = Array.from(new Int32Array(random.buffer), (value, i) => Math.round((value * i) / LONG));
  const extremes = [
    [most, most, 1, least, most],
    [least, least, -1, most, least],
  ];
  if (type === 'i32') return [widening, ...extremes];
  if (type === 'u32') return [widening.map((value) => value + 2 ** 31), ...extremes];
  const zeros = Array<number>(LONG).fill(-0);
  const special = [
    ...extremes,
    [-0, -0, 0, -0],
    [0, -0],
    [NaN, 2, NaN, 1, 3],
    [1e-45, 0],
    zeros,
    zeros.with(20_000, 0),
  ];
  if (operator !== 'add')
    return [
      ...special,
      widening.map((value) => value / 7),
      [...new Float32Array(random.buffer)],
      [1e-45, 3e-45, -1e-45],
    ];
  const quarters = Array.from(random, (word) => ((word % 201) - 100) / 4);
  return [...special, quarters, quarters.with(9000, Infinity).with(35_000, -Infinity), [2 ** 24 - 2, 1]];
}

async function scanned(device: GPUDevice, scan: Scan, words: Uint32Array<ArrayBuffer>) {
  const [input, output] = [
    uploadStorage(device, 'input', words),
    createStorage(device, 'output', words.length),
  ];
  const encoder = device.createCommandEncoder();
  scan.encode(encoder, { input, output, count: words.length });
  device.queue.submit([encoder.finish()]);
  const bytes = await readBuffer(device, output);
  for (const buffer of [input, output]) buffer.destroy();
  return bytes;
}

describe.each(['u32', 'i32', 'f32'] as const)('%s', (type) => {
  const cases = (['add', 'min', 'max'] as const).flatMap((operator) =>
    [false, true].map((inclusive) => ({ operator, type, inclusive })),
  );
  test.each(cases)('$operator, inclusive $inclusive, is right in all 32 bits', async (options) => {
    const device = await testDevice();
    const scan = await createScan(device, options);
    await Promise.all(
      inputs(options).map(async (numbers) => {
        const values = new ARRAYS[type](numbers);
        expectWords(
          new Uint32Array(await scanned(device, scan, new Uint32Array(values.buffer))),
          expected(values, options),
        );
      }),
    );
  });
});

test('sums floats that round to within a small part of the true sum', async () => {
  const device = await testDevice();
  const values = Float32Array.from(randomWords(100_000), (word) => word / 2 ** 32);
  const scan = await createScan(device, { type: 'f32', inclusive: true });
  const sums = new Float32Array(await scanned(device, scan, new Uint32Array(values.buffer)));
  let sum = 0;
  expect(
    values.reduce((worst, value, i) => Math.max(worst, Math.abs(sums[i] / (sum += value) - 1)), 0),
  ).toBeLessThan(1e-5);
});

test.each(['decoupled', 'reduce-then-scan'] as const)(
  '%s can be encoded many times before any submission, with no new buffer',
  async (method) => {
    const device = await testDevice();
    const scan = await createScan(device, { method });
    const jobs = [70_000, 0, 5, LONG, 100_000, 16_384].map((count, seed) => {
      const words = randomWords(100_001, seed);
      const output = uploadStorage(device, 'output', new Uint32Array(words.length).fill(UNTOUCHED));
      return { words, input: uploadStorage(device, 'input', words), output, count };
    });
    const encoders = [device.createCommandEncoder(), device.createCommandEncoder()];
    const createBuffer = vi.spyOn(device, 'createBuffer');
    jobs.forEach((job, i) => scan.encode(encoders[i % 2], job));
    expect(createBuffer).not.toHaveBeenCalled();
    createBuffer.mockRestore();
    device.queue.submit(encoders.reverse().map((encoder) => encoder.finish()));
    scan.destroy();
    await Promise.all(
      jobs.map(async ({ words, output, count }) =>
        expectWords(
          new Uint32Array(await readBuffer(device, output)),
          exclusiveScan(words).fill(UNTOUCHED, count),
        ),
      ),
    );
  },
);

test('scans the largest binding of the default limits', async () => {
  const device = await testDevice();
  const scan = await createScan(device);
  expect(scan.maxCount).toBe(2 ** 25);
  const words = randomWords(scan.maxCount);
  expectWords(new Uint32Array(await scanned(device, scan, words)), exclusiveScan(words));
});

test('refuses bad arguments with a code, and leaves the encoder usable', async () => {
  const device = await testDevice();
  const refusal = (message: RegExp, code = 'invalid-argument') =>
    expect.objectContaining({ code, message: expect.stringMatching(message) });
  await expect(createScan(undefined as never)).rejects.toEqual(refusal(/GPUDevice/));
  for (const options of [
    null,
    'add',
    { operator: 'mul' },
    { type: 'f16' },
    { inclusive: 1 },
    { method: '' },
    { op: 'min' },
  ])
    await expect(createScan(device, options as never)).rejects.toEqual(refusal(/must be|no option "op"/));

  const scan = await createScan(device, { operator: undefined });
  const [input, output] = [createStorage(device, 'input', 8), createStorage(device, 'output', 7)];
  const uniform = device.createBuffer({ size: 32, usage: GPUBufferUsage.UNIFORM });
  const encoder = device.createCommandEncoder();
  const encoding = (change: object) => () => scan.encode(encoder, { input, output, count: 4, ...change });
  expect(encoding({ output: input })).toThrow(refusal(/in place/));
  expect(encoding({ output: uniform })).toThrow(refusal(/output .*STORAGE/));
  for (const input of [undefined, new Uint32Array(8)])
    expect(encoding({ input })).toThrow(refusal(/input .*GPUBuffer/));
  for (const count of [8, -1, 1.5, NaN, '4', undefined])
    expect(encoding({ count })).toThrow(refusal(/0 to 7/));
  expect(() => scan.encode(encoder, undefined as never)).toThrow(refusal(/input, output, count/));
  expect(() => scan.encode(device as never, { input, output, count: 4 })).toThrow(
    refusal(/GPUCommandEncoder/),
  );
  device.queue.submit([encoder.finish()]);
  scan.destroy();
  expect(encoding({})).toThrow(refusal(/destroyed/, 'closed'));
});
