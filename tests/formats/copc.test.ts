import { expect, test } from 'vitest';
import { bytesSource } from '../../src/formats/bytes/byte-source.ts';
import { copcChunkBoxes } from '../../src/formats/las/copc.ts';
import { readLasHeader } from '../../src/formats/las/header.ts';
import { copcFile } from '../support/files-copc.ts';
import { lazFile } from '../support/files-laz.ts';

async function boxesOf(bytes: Uint8Array) {
  const source = bytesSource(bytes);
  return copcChunkBoxes(source, await readLasHeader(source));
}

const { bytes, offsets, info, root } = copcFile();

test('gives each chunk its cube, with a margin', async () => {
  const boxes = await boxesOf(bytes);
  expect([...boxes!.keys()]).toEqual(offsets);
  expect(boxes!.get(offsets[1])).toEqual({ min: [98, -2, -2], max: [202, 102, 102] });
});

test('gives nothing for plain LAZ', async () => {
  expect(await boxesOf(lazFile({ points: [[1, 2, 3]] }))).toBeUndefined();
});

test.each([
  ['a page that points to itself', root + 16, root],
  ['a page past the end', root + 16, 1e9],
  ['a page of a negative length', root + 24, -32],
  ['a page of half an entry', info + 48, 16],
  ['a cell outside its level', root + 36, 8],
  ['two nodes with one chunk', root + 48, offsets[1]],
  ['a wrong count', root + 60, 2],
  ['a cube that misses the bounds', info + 28, 0x40600000],
  ['a cube that is not a number', info + 28, -1],
])('gives nothing for %s', async (_, at, value) => {
  const damaged = Buffer.from(bytes);
  damaged.writeInt32LE(value, at);
  expect(await boxesOf(damaged)).toBeUndefined();
});

test('gives nothing where the writer divided a flat box', async () => {
  expect(await boxesOf(copcFile(([x, y, z]) => [x, y, z / 2 + 25]).bytes)).toBeUndefined();
});

test("gives nothing where every node is under the root's first child", async () => {
  // The first points agree with the cubes, so only the shape of the tree tells.
  const crammed = copcFile(([x, y, z]) => [x / 2, y / 2, z / 2]).bytes;
  for (let i = 1; i <= 512; i++) crammed.writeInt32LE(4, root + 32 * i);
  expect(await boxesOf(crammed)).toBeUndefined();
});
