import { expect, test } from 'vitest';
import { lzfBody, pcdFile } from '../support/files-arrays.ts';
import { readBytes, refusalOf } from '../support/files.ts';

const XYZ = 'x:F4 y:F4 z:F4';
const floats = (values: number[]) => new Uint8Array(Float32Array.from(values).buffer);
const ORANGE = Buffer.of(16, 128, 255, 0);

test.each([
  ['rgb:F4', ORANGE.readFloatLE().toExponential(9)],
  ['rgb:F4', String(0xff8010)],
  ['rgba:U4', String(0xffff8010)],
  ['rgb:I4', String(0xffff8010 | 0)],
  ['Red:U1 Green:U1 Blue:U1', '255 128 16'],
])('ASCII colour in %s as %s, with a NaN point', async (fields, color) => {
  const file = pcdFile(`${XYZ} ${fields}`, 2, 'ascii', `nan nan nan ${color}\r\n1 6000000.001 3 ${color}`);
  expect(await readBytes(file)).toMatchObject({
    format: 'pcd',
    positions: [1, 6000000.001, 3],
    colors: [255, 128, 16],
  });
});

const [xyz, gap] = [floats([1, 2, 3]), Buffer.alloc(4, 10)];
test.each<[string, Uint8Array | string]>([
  ['ascii', `1 2 3 ${0xff8010}`],
  ['ascii', `0 0 0 0 1 2 3 0 0 0 0 ${0xff8010}`],
  ['binary', Buffer.concat([gap, xyz, gap, ORANGE])],
  ['binary_compressed', lzfBody(Buffer.concat([gap, xyz, gap, ORANGE]))],
  ['binary_compressed', lzfBody(Buffer.concat([xyz, ORANGE]))],
])('padding fields in %s', async (encoding, body) => {
  const file = pcdFile(`_:U1:4 ${XYZ} _:U1:0 _:U1:4 rgb:U4`, 1, encoding, body);
  expect(await readBytes(file)).toMatchObject({ positions: [1, 2, 3], colors: [255, 128, 16] });
});

test('compressed columns stream with matches as far back as LZF allows', async () => {
  const column = (axis: number) => Array.from({ length: 70_000 }, (_, i) => (i % 2048) + axis);
  const body = lzfBody(floats([2, 0, 1].flatMap(column)), 8192);
  const { positions } = await readBytes(pcdFile('z:F4 x:F4 y:F4', 70_000, 'binary_compressed', body));
  expect(positions.join()).toBe(
    column(0)
      .flatMap((x) => [x, x + 1, x + 2])
      .join(),
  );
});

test('the oldest header, and surplus lines', async () => {
  const cloud = await readBytes('COLUMNS x y z\nPOINTS 1\nDATA ascii\n1 2 3\n4 5 6\n');
  expect(cloud).toMatchObject({
    format: 'pcd',
    points: 1,
    warnings: [expect.stringContaining('more lines')],
  });
});

const claim = Buffer.from(Uint32Array.of(2, 3.6e9, 0).buffer);
test.each<[string, Uint8Array, RegExp]>([
  ['cut-off text', pcdFile(XYZ, 2, 'ascii', '1.000 2.000 3.000\n'), /^corrupt-file.*cut off/],
  ['a short line', pcdFile(XYZ, 1, 'ascii', '1.000 2.000\n'), /^corrupt-file/],
  ['cut-off records', pcdFile(XYZ, 2, 'binary', xyz), /^corrupt-file.*cut off/],
  ['cut-off LZF', pcdFile(XYZ, 1, 'binary_compressed', lzfBody(xyz).subarray(0, -1)), /^corrupt-file/],
  ['LZF that claims gigabytes', pcdFile(XYZ, 3e8, 'binary_compressed', claim), /^corrupt-file/],
  ['four billion points', pcdFile(XYZ, 4e9, 'ascii', '1 2 3'), /^corrupt-file/],
  ['nine billion points', pcdFile(XYZ, 9e9, 'binary', xyz), /^input-too-large/],
  ['an endless line', pcdFile(XYZ, 1, 'ascii', '1 '.repeat(2e6)), /^input-too-large/],
  ['an endless header', Buffer.from(`VERSION .7\nFIELDS ${'x '.repeat(1e6)}`), /^corrupt-file.*64 KiB/],
  ['no z', pcdFile('x:F4 y:F4', 1, 'ascii', '1 2'), /^unsupported-format/],
])('%s is refused', async (_, file, refusal) => {
  expect(await refusalOf(file)).toMatch(refusal);
});
