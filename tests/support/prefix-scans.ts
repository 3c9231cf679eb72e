import { expect } from 'vitest';
import { uploadStorage } from '../../src/gpu/field-buffers.ts';
import type { BoundPrefixScan, PrefixScanKernel } from '../../src/gpu/prefix-scan/kernel.ts';
import type { Monoid } from '../../src/gpu/prefix-scan/operators.ts';
import { readBuffer } from './gpu.ts';

export const UNTOUCHED = 0xdeadbeef;

/** Words that use all 32 bits, so that sums wrap and both halves of a tile's state matter. */
export function randomWords(count: number, seed = 1) {
  const words = new Uint32Array(count);
  for (let i = 0, state = seed; i < count; i++) {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    words[i] = state ^ (state >>> 15);
  }
  return words;
}

/** An operator on the CPU, with the words that exercise it. */
interface Oracle {
  identity: number;
  combine(left: number, right: number): number;
  words(count: number, seed?: number): Uint32Array<ArrayBuffer>;
}

const SUM: Oracle = {
  identity: 0,
  combine: (left, right) => (left + right) >>> 0,
  words: randomWords,
};

/**
 * Composes maps x → a·x + b modulo 2¹⁶, with a in the high half. It is associative and not commutative, and
 * since every a is odd, no later word hides a mistake.
 */
export const AFFINE: Oracle & { monoid: Monoid } = {
  identity: 0x10000,
  combine: (left, right) =>
    ((((left >>> 16) * (right >>> 16)) << 16) | (((left & 0xffff) * (right >>> 16) + right) & 0xffff)) >>> 0,
  words: (count, seed) => randomWords(count, seed).map((word) => word | 0x10000),
  monoid: {
    identity: 0x10000,
    combine: '((left & 0xffff0000u) * (right >> 16u)) | ((left * (right >> 16u) + right) & 0xffffu)',
  },
};

export function exclusiveScan(words: Uint32Array, { identity, combine }: Oracle = SUM) {
  const totals = new Uint32Array(words.length);
  for (let i = 0, total = identity; i < words.length; total = combine(total, words[i++])) totals[i] = total;
  return totals;
}

/** Expects `actual` to begin with `expected`. */
export function expectWords(actual: Uint32Array, expected: Uint32Array) {
  let right = 0;
  while (right < expected.length && actual[right] === expected[right]) right++;
  const found = `${actual[right]?.toString(16)} for ${expected[right]?.toString(16)}`;
  expect(right, `words right before ${found}`).toBe(expected.length);
}

export function submitScans(device: GPUDevice, scans: BoundPrefixScan[]) {
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  for (const scan of scans) scan.dispatch(pass);
  pass.end();
  device.queue.submit([encoder.finish()]);
}

/** Checks one exclusive scan against the CPU, and returns how often it fell back. */
export async function checkScan(
  device: GPUDevice,
  kernel: PrefixScanKernel,
  count: number,
  oracle = SUM,
  seed = 1,
) {
  const words = oracle.words(count, seed);
  const input = uploadStorage(device, 'input', words);
  const output = uploadStorage(device, 'output', new Uint32Array(count + 3).fill(UNTOUCHED));
  const scan = kernel.bind({ input, output, count });
  submitScans(device, [scan]);
  const [totals, progress] = await Promise.all([
    readBuffer(device, output),
    readBuffer(device, scan.progress),
  ]);
  for (const owned of [scan, input, output]) owned.destroy();
  expectWords(new Uint32Array(totals), exclusiveScan(words, oracle));
  expect([...new Uint32Array(totals, count * 4, 3)]).toEqual(Array(3).fill(UNTOUCHED));
  return new Uint32Array(progress)[1];
}
