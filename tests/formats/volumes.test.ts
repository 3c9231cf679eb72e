import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { IsofrontError } from '../../src/core/errors.ts';
import { volumeOf } from '../../src/core/grid/grid.ts';
import { bytesSource } from '../../src/formats/bytes/byte-source.ts';
import { readVolume } from '../../src/formats/volume/read.ts';
import { writeField } from '../../src/formats/volume/write.ts';
import { seededRandom } from '../support/clouds.ts';

const COUNTING = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11];

const read = (bytes: Uint8Array) =>
  readVolume(bytesSource(bytes), {
    checkGrid({ size }) {
      if (volumeOf(size) > 1e8) throw new IsofrontError('grid-too-large', 'Too large.');
    },
  });

function nrrd(
  fields: Record<string, string>,
  body: Uint8Array | string = Uint8Array.from(COUNTING),
  eol = '\n',
) {
  const lines = Object.entries({
    type: 'uchar',
    dimension: '3',
    sizes: '3 2 2',
    encoding: 'raw',
    ...fields,
  }).map((field) => field.join(': '));
  return Buffer.concat([
    Buffer.from(['NRRD0005', '# a: comment', ...lines, '', ''].join(eol)),
    Buffer.from(body),
  ]);
}

function npy(shape: string, fortran: boolean) {
  const header = `{'descr': '|u1', 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${shape}), }\n`;
  return Buffer.concat([
    Buffer.from(`\x93NUMPY\x01\x00${String.fromCharCode(header.length)}\x00${header}`, 'latin1'),
    Buffer.from(COUNTING),
  ]);
}

const bigEndian = Buffer.from(Int16Array.from(COUNTING).buffer).swap16();
const FILES = {
  'big-endian shorts': nrrd({ type: 'signed short int', endian: 'big' }, bigEndian, '\r\n'),
  'gzipped doubles': nrrd(
    { type: 'double', endian: 'little', encoding: 'gz' },
    gzipSync(Float64Array.from(COUNTING)),
  ),
  '64-bit integers': nrrd(
    { type: 'uint64', endian: 'little' },
    new Uint8Array(BigUint64Array.from(COUNTING, BigInt).buffer),
  ),
  text: nrrd({ type: 'float', encoding: 'ASCII' }, '0 1.0 2\n3e0,4 5\t6 7 8 9 10 11'),
  hex: nrrd({ encoding: 'hex' }, '000102030405\n060708090A0b'),
  'skipped lines and bytes': nrrd(
    { 'line skip': '1', byteskip: '2' },
    Buffer.concat([Buffer.from('junk\nxx'), Buffer.from(COUNTING)]),
  ),
  'values at the end': nrrd({ 'byte skip': '-1' }, Uint8Array.of(99, 99, ...COUNTING)),
  'one component': nrrd({
    dimension: '4',
    sizes: '1 3 2 2',
    'space directions': 'none (1,0,0) (0,1,0) (0,0,1)',
  }),
  'NPY in C order': npy('2, 2, 3', false),
};

it.each(Object.entries(FILES))('reads %s', async (_, file) => {
  const { grid, values } = await read(file);
  expect([grid, [...values]]).toEqual([{ size: [3, 2, 2], origin: [0, 0, 0], spacing: [1, 1, 1] }, COUNTING]);
});

it('reads NPY in Fortran order with the same indices', async () => {
  const { grid, values } = await read(npy('3, 4', true));
  expect([grid.size, [...values]]).toEqual([
    [4, 3, 1],
    [0, 3, 6, 9, 1, 4, 7, 10, 2, 5, 8, 11],
  ]);
});

describe('the grid', () => {
  it.each([
    [
      { spacings: '2 NaN -3', 'axis mins': '10 20 30', centers: 'cell node node' },
      { origin: [11, 20, 30], spacing: [2, 1, -3] },
    ],
    [
      { 'axis mins': '0 0 0', 'axis maxs': '1 4 6', centers: 'node cell node' },
      { origin: [0, 1, 0], spacing: [0.5, 2, 6] },
    ],
    [
      { 'axis mins': '0 0 0', 'axis maxs': '3 4 6' },
      { origin: [0.5, 1, 1.5], spacing: [1, 2, 3] },
    ],
    [
      { spacings: '2 2 2', 'axis mins': '10 20 30', centers: '??? Node none' },
      { origin: [11, 20, 31], spacing: [2, 2, 2] },
    ],
    [
      { dimension: '2', sizes: '4 3', 'space directions': '(2,0) (0,-3)', 'space origin': '(5, 6)' },
      { size: [4, 3, 1], origin: [5, 6, 0], spacing: [2, -3, 2] },
    ],
  ])('follows %j', async (fields, grid) => {
    expect((await read(nrrd(fields))).grid).toEqual({ size: [3, 2, 2], ...grid });
  });

  it.each(['(0.5,0,0) (0,-0.25,0) (0,0,6.5)', '(0,0,2) (3,4,0) (-2,1.5,0)'])(
    'keeps the orientation %s through an export',
    async (directions) => {
      const placing = {
        space: 'left-posterior-superior',
        'space directions': directions,
        'space origin': '(-99.6,99.6,-78)',
      };
      const volume = await read(nrrd({ ...placing, 'space units': '"mm" "mm" "mm"' }));
      async function* slabs() {
        yield await Promise.resolve(volume.values.slice());
      }
      const pieces = [];
      for await (const piece of writeField({ ...volume, slabs }, 'nrrd')) pieces.push(piece);
      const written = Buffer.concat(pieces);
      for (const field of Object.entries(placing))
        expect(written.toString('latin1')).toContain(`\n${field.join(': ')}\n`);
      expect(await read(written)).toEqual(volume);
    },
  );
});

const spoilt = gzipSync(Uint8Array.from(COUNTING));
spoilt[spoilt.length - 6] ^= 1;

it.each([
  ['empty-input', new Uint8Array()],
  ['unknown-format', Buffer.from('1 2 3\n')],
  ['corrupt-file', nrrd({ sizes: '3 2 3' })],
  ['corrupt-file', nrrd({ sizes: '400 400 400', encoding: 'gzip' }, gzipSync('x'))],
  ['corrupt-file', nrrd({ encoding: 'gzip' }, spoilt)],
  ['corrupt-file', nrrd({ type: 'short' }, bigEndian)],
  ['corrupt-file', nrrd({ encoding: 'text' }, '0 1 2 three 4 5 6 7 8 9 10 11')],
  ['grid-too-large', nrrd({ sizes: '9000 9000 9000' })],
  ['unsupported-format', nrrd({ 'data file': 'elsewhere.raw' })],
  ['unsupported-format', nrrd({ encoding: 'bzip2' })],
  ['unsupported-format', nrrd({ kinds: 'RGB-color domain domain' })],
  ['unsupported-format', nrrd({ 'space directions': '(1,0,0) (1,1,0) (0,0,1)' })],
  ['unsupported-format', npy('12,', false)],
])('refuses a file with %s (%#)', async (code, file) => {
  await expect(read(file)).rejects.toMatchObject({ code });
});

it('reads a damaged file or refuses it with a code', async () => {
  const random = seededRandom(9);
  for (const file of Object.values(FILES))
    for (let round = 0; round < 150; round++) {
      const damaged = Buffer.from(file);
      damaged[Math.floor(random() * file.length)] = round % 2 ? 256 * random() : 45 + 13 * random();
      const outcome = await read(damaged).catch((error: unknown) => error);
      if (outcome instanceof Error) expect(outcome).toBeInstanceOf(IsofrontError);
      else
        expect(outcome).toSatisfy(
          ({ grid, values }: Awaited<ReturnType<typeof read>>) => values.length === volumeOf(grid.size),
        );
    }
});
