import { expect, test } from 'vitest';
import { npyFile } from '../support/files-arrays.ts';
import { readBytes, refusalOf } from '../support/files.ts';

const signed = [1, -2, 3, 4, 5, -6];
const unsigned = [1, 2, 3, 4, 5, 250];

test.each<[string, ArrayBufferView, number[]]>([
  ['f2', Uint16Array.of(0x3c00, 0xc000, 0x3555, 1, 0, 0x7bff), [1, -2, 0.333251953125, 2 ** -24, 0, 65504]],
  ['f4', Float32Array.from(signed), signed],
  ['f8', Float64Array.from(signed), signed],
  ['i1', Int8Array.from(signed), signed],
  ['i2', Int16Array.from(signed), signed],
  ['i4', Int32Array.from(signed), signed],
  ['i8', BigInt64Array.from(signed, BigInt), signed],
  ['u1', Uint8Array.from(unsigned), unsigned],
  ['u2', Uint16Array.from(unsigned), unsigned],
  ['u4', Uint32Array.from(unsigned), unsigned],
  ['u8', BigUint64Array.from(unsigned, BigInt), unsigned],
])('%s in both byte orders and both axis orders', async (type, array, values) => {
  const body = new Uint8Array(array.buffer);
  expect(await readBytes(npyFile(`'<${type}'`, '2, 3', body))).toMatchObject({
    format: 'npy',
    positions: values,
  });
  // Reversing the bytes swaps the byte order and reverses the values.
  const { positions } = await readBytes(npyFile(`'>${type}'`, '2L, 3L', body.toReversed(), true, 2));
  expect(positions).toEqual([5, 3, 1, 4, 2, 0].map((at) => values[at]));
});

const array = (rows: number[][], fortran = false) => {
  const values = fortran ? rows[0].flatMap((_, column) => rows.map((row) => row[column])) : rows.flat();
  return npyFile(
    "'<f8'",
    `${rows.length}, ${rows[0].length}`,
    new Uint8Array(Float64Array.from(values).buffer),
    fortran,
  );
};

test.each<[string, number[], number[]]>([
  ['an intensity', [0.5], []],
  ['a colour', [9, 8, 255], [9, 8, 255]],
  ['a colour to 1', [1, 0.2, 0.4], [255, 51, 102]],
  ['a normal', [0.6, 0, 0.8], []],
])('x, y and z with %s', async (_, tail, color) => {
  const rows = [signed.slice(0, 3), signed.slice(3)].map((point) => [...point, ...tail]);
  for (const fortran of [false, true])
    expect(await readBytes(array(rows, fortran))).toMatchObject({
      positions: signed,
      colors: [...color, ...color],
    });
});

const body = new Uint8Array(48);
test.each<[string, Uint8Array, RegExp]>([
  ['a cut-off file', npyFile("'<f8'", '3, 3', body), /^corrupt-file.*cut off/],
  ['nine billion points', npyFile("'<f8'", '9000000000, 3', body), /^corrupt-file.*cut off/],
  ['another shape', npyFile("'<f8'", '3, 2', body), /^unsupported-format.*3 × 2/],
  ['numbered rows', array([0, 1, 2].map((i) => [i, 1.5, 2.5, 3.5])), /^ambiguous-input/],
  ['pickled objects', npyFile("'|O'", '2, 3', body), /^unsupported-format/],
  ['named fields', npyFile("[('x', '<f8')]", '2,', body), /^unsupported-format.*named/],
  ['no rows', npyFile("'<f8'", '0, 3', body), /^empty-input/],
])('%s is refused', async (_, file, refusal) => {
  expect(await refusalOf(file)).toMatch(refusal);
});
