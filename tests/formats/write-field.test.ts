import { expect, test } from 'vitest';
import type { DenseField } from '../../src/core/field.ts';
import { writeField, type FieldFormat } from '../../src/formats/write-field.ts';

const field: DenseField = {
  grid: { size: [3, 1, 2], origin: [412305.1 + 0.2, 6671210.8, -1e-7], spacing: [0.1, 1 / 3, 2] },
  async *slabs() {
    yield await Promise.resolve(Float32Array.of(0, 1, 2));
    yield Float32Array.of(99, -3, 4.5, Infinity).subarray(1);
  },
};

async function nrrd(source: DenseField) {
  const pieces: Uint8Array[] = [];
  for await (const piece of writeField(source, 'nrrd')) pieces.push(piece);
  const file = Buffer.concat(pieces);
  const end = file.indexOf('\n\n');
  const values = [...new Float32Array(new Uint8Array(file.subarray(end + 2)).buffer)];
  return { lines: file.toString('latin1', 0, end).split('\n'), values };
}

test('NRRD holds the values, and the grid to its last bit', async () => {
  const { lines, values } = await nrrd(field);
  const numbersOf = (name: string) =>
    lines
      .find((line) => line.startsWith(name))
      ?.match(/-?\d[\d.e-]*/g)
      ?.map(Number);
  expect(values).toEqual([0, 1, 2, -3, 4.5, Infinity]);
  expect(lines).toEqual(
    expect.arrayContaining(['NRRD0004', 'type: float', 'endian: little', 'encoding: raw']),
  );
  expect(numbersOf('sizes')).toEqual(field.grid.size);
  expect(numbersOf('space origin')).toEqual(field.grid.origin);
  expect(numbersOf('space directions')).toEqual([0.1, 0, 0, 0, 1 / 3, 0, 0, 0, 2]);
});

test('a CRS cannot end the header or add a field to it', async () => {
  const { lines, values } = await nrrd({ ...field, crs: 'Réunion\\\r\n\nsizes: 9\0°', unit: 'metre' });
  expect(lines.slice(-2)).toEqual([String.raw`crs:=Reunion\\\n\nsizes: 9 ?`, 'unit:=metre']);
  expect(values).toHaveLength(6);
});

test('an unknown format is refused', () => {
  expect(() => writeField(field, 'toString' as FieldFormat)).toThrow(/must be one of: nrrd/);
});
