import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { IsofrontError } from '../../src/core/errors.ts';
import type { ExportOptions, FieldFormat } from '../../src/core/field/export-options.ts';
import { writeField } from '../../src/formats/volume/write.ts';
import type { PlacedField } from '../../src/formats/bytes/write-values.ts';

const field: PlacedField = {
  grid: { size: [3, 1, 2], origin: [412305.1 + 0.2, 6671210.8, -1e-7], spacing: [0.1, 1 / 3, 2] },
  async *slabs() {
    yield await Promise.resolve(Float32Array.of(0, 1, 2));
    yield Float32Array.of(99, -3, 4.5, Infinity).subarray(1);
  },
};

const VALUES = [0, 1, 2, -3, 4.5, Infinity];
const georeference = { crs: 'EPSG:2994', unit: 'US survey foot', frame: { longitude: -94.672, latitude: 0 } };

async function written(source: PlacedField, format: FieldFormat, options?: ExportOptions) {
  const pieces: Uint8Array[] = [];
  for await (const piece of writeField(source, format, options)) pieces.push(piece);
  return Buffer.concat(pieces);
}

const floats = (bytes: Uint8Array) => [...new Float32Array(new Uint8Array(bytes).buffer)];

async function nrrd(source: PlacedField, gzip = false) {
  const file = await written(source, 'nrrd', { gzip });
  const end = file.indexOf('\n\n');
  const body = file.subarray(end + 2);
  return {
    lines: file.toString('latin1', 0, end).split('\n'),
    values: floats(gzip ? gunzipSync(body) : body),
  };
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

test('NRRD carries the georeference, and quotes only a plain unit', async () => {
  expect((await nrrd({ ...field, ...georeference })).lines.slice(-5)).toEqual([
    'space units: "US survey foot" "US survey foot" "US survey foot"',
    'crs:=EPSG:2994',
    'unit:=US survey foot',
    'frame_longitude:=-94.672',
    'frame_latitude:=0',
  ]);
  expect((await nrrd({ ...field, unit: '1"\n' })).lines.slice(-2)).toEqual(['encoding: raw', 'unit:=1"\\n']);
});

test('gzipped NRRD holds the same values', async () => {
  const { lines, values } = await nrrd(field, true);
  expect(lines).toContain('encoding: gzip');
  expect(values).toEqual(VALUES);
});

test('a failure under gzip keeps its code, and gives no short file', async () => {
  async function* slabs() {
    yield* field.slabs();
    throw new IsofrontError('storage-damaged', 'A page is missing.');
  }
  await expect(nrrd({ ...field, slabs }, true)).rejects.toMatchObject({ code: 'storage-damaged' });
});

test.for([
  ['nrrd', false],
  ['nrrd', true],
  ['npy', false],
  ['vti', false],
] as const)(
  '%s (gzip %s) is written in pieces, and stops reading when its reader leaves',
  async ([format, gzip]) => {
    let [read, closed, bytes] = [0, false, 0];
    async function* slabs() {
      try {
        for (; read < 1000; read++) yield Float32Array.from({ length: 2 ** 16 }, (_, at) => Math.sqrt(at));
      } finally {
        closed = true;
      }
    }
    for await (const piece of writeField({ ...field, slabs }, format, { gzip }))
      if ((bytes += piece.length) > 2 ** 18) break;
    await expect.poll(() => closed, { timeout: 30_000 }).toBe(true);
    expect(read).toBeLessThan(10);
  },
);

test('NPY is an aligned array of z, y, x', async () => {
  const file = await written(field, 'npy');
  const start = 10 + file.readUint16LE(8);
  expect(file.toString('latin1', 0, 8)).toBe('\x93NUMPY\x01\x00');
  expect(file.toString('latin1', 10, start)).toMatch(
    /^{'descr': '<f4', 'fortran_order': False, 'shape': \(2, 1, 3\), } *\n$/,
  );
  expect(start % 64).toBe(0);
  expect(floats(file.subarray(start))).toEqual(VALUES);
});

test('the sidecar holds the grid to its last bit, and the georeference', async () => {
  const sidecar = JSON.parse(String(await written({ ...field, ...georeference }, 'json')));
  expect(sidecar).toEqual({ ...field.grid, axisOrder: 'zyx', ...georeference });
});

test('VTI holds the values, the grid, and a CRS that looks like markup', async () => {
  const crs = 'Réunion "</Array><AppendedData>_&\n';
  const file = await written({ ...field, crs: `${crs}\0` }, 'vti');
  const start = file.indexOf('_', file.indexOf('<AppendedData')) + 1;
  const numbers = (pattern: RegExp) =>
    pattern
      .exec(file.toString('latin1', 0, start))![1]
      .split(' ')
      .map(Number);
  expect(numbers(/WholeExtent="(.*?)"/)).toEqual([0, 2, 0, 0, 0, 1]);
  expect(numbers(/Origin="(.*?)"/)).toEqual(field.grid.origin);
  expect(numbers(/Spacing="(.*?)"/)).toEqual(field.grid.spacing);
  expect(String(Buffer.from(numbers(/Name="crs".*?>(.*?)</)))).toBe(`${crs} \0`);
  expect(file.readBigUInt64LE(start)).toBe(24n);
  expect(floats(file.subarray(start + 8, start + 32))).toEqual(VALUES);
  expect(file.toString('latin1', start + 32)).toMatch(/^\s*<\/AppendedData>\s*<\/VTKFile>\n$/);
});

test.each([
  ['toString', undefined, /must be 'nrrd' or 'npy' or 'vti' or 'tif' or 'json'/],
  ['npy', { gzip: true }, /NRRD only/],
  ['nrrd', { gzip: 'no' }, /true or false/],
  ['nrrd', { zip: true }, /no option "zip"/],
  ['nrrd', true, /an object/],
])('%s with %o is refused', (format, options, message) => {
  expect(() => writeField(field, format as FieldFormat, options as ExportOptions)).toThrow(message);
});
