import { describe, expect, test } from 'vitest';
import { readBytes, refusalOf } from '../support/files.ts';

const XYZ = ['property float x', 'property float y', 'property float z'];
const rgb = (type: string) => ['red', 'green', 'blue'].map((name) => `property ${type} ${name}`);
const FACE = ['element face 1', 'property list uchar int vertex_indices'];
const floats = (...values: number[]) => Buffer.from(Float32Array.from(values).buffer);

function ply(format: string, lines: string[], body: string | Buffer, lineEnd = '\n'): Buffer {
  const header = ['ply', `format ${format} 1.0`, 'comment not the end_header', ...lines, 'end_header', ''];
  return Buffer.concat([Buffer.from(header.join(lineEnd)), Buffer.from(body)]);
}
const ascii = (count: number, lines: string[], body: string) =>
  ply('ascii', [`element vertex ${count}`, ...lines], body);
const binary = (count: number, lines: string[], body: Buffer, lineEnd?: string) =>
  ply('binary_little_endian', [`element vertex ${count}`, ...lines], body, lineEnd);

test('takes the unit from a comment that names it', async () => {
  expect((await readBytes(ascii(1, ['comment unit foot', ...XYZ], '1 2 3'))).unit).toBe('foot');
});

describe('binary PLY', () => {
  test.each(['\n', '\r\n', '\r'])(
    'a body that starts with LF, after lines that end in %j',
    async (lineEnd) => {
      const body = floats(1, 2, 3).fill(0x0a, 0, 1);
      const cloud = await readBytes(binary(1, XYZ, body, lineEnd));
      expect(cloud).toMatchObject({ format: 'ply', positions: [body.readFloatLE(0), 2, 3], warnings: [] });
    },
  );

  test('big-endian doubles and shorts, in any order', async () => {
    const body = Buffer.alloc(24);
    [65535, 0x8000, 0].forEach((value, i) => body.writeUInt16BE(value, 2 * i));
    body.writeInt16BE(-7, 6);
    body.writeDoubleBE(6671210.123, 8);
    body.writeDoubleBE(412305.456, 16);
    const lines = [
      'element vertex 1',
      ...rgb('ushort'),
      'property int16 z',
      'property double y',
      'property float64 x',
    ];
    expect(await readBytes(ply('binary_big_endian', lines, body))).toMatchObject({
      positions: [412305.456, 6671210.123, -7],
      colors: [255, 128, 0],
    });
  });

  test('lists before and inside the vertices, across blocks', async () => {
    const count = 300_000;
    const vertices = Array.from({ length: count }, (_, i) => [
      Buffer.alloc(1 + (i % 5), i % 5),
      floats(i, 1, 2),
    ]);
    const lines = [...FACE, `element vertex ${count}`, 'property list uchar uchar views', ...XYZ];
    const body = Buffer.concat([Buffer.alloc(13, 3), ...vertices.flat()]);
    const { positions } = await readBytes(ply('binary_little_endian', lines, body));
    expect(positions).toHaveLength(3 * count);
    expect(positions.every((value, i) => value === (i % 3 || i / 3))).toBe(true);
  });

  test('warns of a body that is longer than declared', async () => {
    expect((await readBytes(binary(1, XYZ, floats(1, 2, 3, 4)))).warnings[0]).toMatch(/more data/);
  });
});

describe('ASCII PLY', () => {
  test.each([
    ['a vertex on each line', '1 2 3 9 8 7\n4 5 6 1 2 3\n3 0 1 1'],
    ['a vertex over several lines', '1 2 3\r\n9 8 7\r\n\r\n4 5 6\r\n1 2 3\r\n3 0 1 1\r\n'],
    ['lines wrapped anywhere', '1 2 3 9\n8 7 4 5\n6 1 2 3 3 0\n1 1\n'],
  ])('%s', async (_, body) => {
    expect(await readBytes(ascii(2, [...XYZ, ...rgb('uchar'), ...FACE], body))).toMatchObject({
      positions: [1, 2, 3, 4, 5, 6],
      colors: [9, 8, 7, 1, 2, 3],
      warnings: [],
    });
  });

  test('fractions as colours; a NaN point goes with its colour', async () => {
    expect(
      await readBytes(ascii(2, [...XYZ, ...rgb('float')], 'nan 0 0 1 1 1\n1 2 3 1 0.2 0\n')),
    ).toMatchObject({
      positions: [1, 2, 3],
      colors: [255, 51, 0],
      warnings: [expect.stringMatching(/1 point with a NaN/)],
    });
  });
});

test.each<[string, Uint8Array, RegExp]>([
  ['no vertices', ascii(0, XYZ, ''), /^empty-input/],
  ['no binary vertices', binary(0, XYZ, floats()), /^empty-input/],
  ['a cut-off header', ascii(1, XYZ, '').subarray(0, 60), /^corrupt-file.*end_header/],
  ['a cut-off binary body', binary(2, XYZ, floats(1, 2, 3, 4)), /^corrupt-file.*cut off/],
  ['a cut-off text', ascii(2, XYZ, '1.000 2.000 3.000\n4.000'), /^corrupt-file.*cut off/],
  ['an absurd count', ascii(9e15, XYZ, '1 2 3'), /^corrupt-file.*too short/],
  ['an undeclared column', ascii(2, XYZ, '1 2 3 0\n4 5 6 0\n'), /^corrupt-file.*header declares/],
  ['faces in place of vertices', ascii(2, [...XYZ, ...FACE], '1 2 3\n3 0 1 2\n'), /^corrupt-file/],
  ['text for a number', ascii(1, XYZ, '1 two 3'), /^corrupt-file.*"two" for "y"/],
  [
    'a mangled declaration',
    binary(1, ['proprty float w', ...XYZ], floats(0, 1, 2, 3)),
    /^corrupt-file.*proprty/,
  ],
  ['no z', ascii(1, XYZ.slice(0, 2), '1 2'), /^unsupported-format/],
])('PLY with %s is refused', async (_, file, refusal) => {
  expect(await refusalOf(file)).toMatch(refusal);
});
