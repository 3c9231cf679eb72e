import fc from 'fast-check';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { bytesSource } from '../../src/formats/bytes/byte-source.ts';
import { gzipSource } from '../../src/formats/bytes/gzip-source.ts';
import { openCloud } from '../../src/cloud/scan.ts';
import { contentsOf, readBytes, readOptions, refusalOf } from '../support/files.ts';
import { SAMPLES } from './samples.ts';

test.each(Object.entries(SAMPLES))('gzipped %s reads the same, kept in memory or not', async (_, file) => {
  const expected = await readBytes(file);
  expect(await readBytes(gzipSync(file))).toEqual(expected);
  const bytes = await gzipSource(bytesSource(gzipSync(file)), undefined, 0);
  expect(await contentsOf(await openCloud({ type: 'file', bytes }, readOptions, 0))).toEqual(expected);
});

test('members are joined, and the name loses its ending', async () => {
  const file = Buffer.concat(['1,2,3\n4,', '', '5,6\n', ''].map((text) => gzipSync(text)));
  expect(await readBytes(file, 'a.csv.gz')).toMatchObject({ format: 'csv', positions: [1, 2, 3, 4, 5, 6] });
});

test('content that is not kept can be read in any order, and at once', async () => {
  const content = Buffer.from(Uint32Array.from({ length: 1.5e6 }, (_, i) => i >> 3).buffer);
  const halves = [content.subarray(0, 1e6), content.subarray(1e6)].map((half) =>
    gzipSync(half, { level: 1 }),
  );
  const source = await gzipSource(bytesSource(Buffer.concat(halves)), undefined, 0);
  const ranges = fc.sample(fc.tuple(fc.nat(6.2e6), fc.nat(3e6)), { seed: 1, numRuns: 20, unbiased: true });
  const reads = await Promise.all(ranges.map(([at, length]) => source.read(at, length)));
  ranges.forEach(([at, length], i) => expect(content.subarray(at, at + length).equals(reads[i])).toBe(true));
});

const packed = gzipSync('1 2 3\n4 5 6\n', { level: 0 });
test('a file cut off anywhere is refused', async () => {
  for (let length = 2; length < packed.length; length++)
    expect(await refusalOf(packed.subarray(0, length))).toMatch(/^corrupt-file.*gzip/);
});

const zeros = gzipSync(Buffer.alloc(1e7));
const endlessName = Buffer.concat([Buffer.from('1f8b0808000000000003', 'hex'), Buffer.alloc(4e6, 65)]);
test.each<[string, Uint8Array, RegExp]>([
  ['a changed digit', Buffer.from(packed).fill('9', 15, 16), /^corrupt-file/],
  ['a changed first member', Buffer.concat([packed, packed]).fill('9', 15, 16), /^corrupt-file/],
  ['a bomb of 10 GB', Buffer.concat(Array(1000).fill(zeros)), /^input-too-large.*bomb/],
  ['an endless name', endlessName, /^corrupt-file/],
  ['an endless line', gzipSync('1 2 3\n' + '1 '.repeat(2e6)), /^input-too-large/],
  ['gzip in gzip', gzipSync(packed), /^unsupported-format/],
  ['a tar archive', gzipSync(Buffer.alloc(1024).fill('ustar', 257, 262)), /^unsupported-format.*tar/],
  ['no content', gzipSync(''), /^empty-input/],
])('%s is refused', async (_, file, refusal) => {
  expect(await refusalOf(file)).toMatch(refusal);
});
