import { expect, test } from 'vitest';
import { readBytes, refusalOf } from '../support/files.ts';

test('only the vertices are points', async () => {
  const file = `${'# a long notice\n'.repeat(99)}mtllib a.mtl\no wall\nvn 0 0 1\nv 1 2 3 # first\nvt 0 1 0\nf 1 2 1\r\n v\t4 5 6 0.5\n`;
  expect(await readBytes(file)).toMatchObject({
    format: 'obj',
    positions: [1, 2, 3, 4, 5, 6],
    hasColor: false,
    warnings: [],
  });
});

test('three more numbers are a colour', async () => {
  expect((await readBytes('v 1 2 3 1 0.2 0\n')).colors).toEqual([255, 51, 0]);
});

test('a cut-off vertex is refused', async () => {
  expect(await refusalOf('v 1 2 3\nv 4 5')).toMatch(/^corrupt-file.*Line 2 of the OBJ/);
});

test('a table with a point named v is no OBJ', async () => {
  expect((await readBytes('name x y z\nv 1 2 3\nw 4 5 6\n')).points).toBe(2);
});
