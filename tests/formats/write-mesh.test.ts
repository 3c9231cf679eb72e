import { expect, it } from 'vitest';
import type { Georeference } from '../../src/core/field/export-options.ts';
import type { MeshData, MeshFormat } from '../../src/core/mesh/mesh.ts';
import { writeMesh } from '../../src/formats/mesh/write.ts';
import { UTM } from '../support/clouds.ts';
import { readBytes } from '../support/files.ts';

const CORNERS = [0, 0, 0, 1.001, 0, 0, 0, 2.002, 0, 0, 0, 3.003];

function tetrahedron(at: number[], colored = true): MeshData {
  return {
    positions: Float64Array.from(CORNERS, (part, index) => at[index % 3] + part),
    indices: Uint32Array.of(0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3),
    ...(colored && { colors: Uint8Array.of(0, 1, 128, 255, 4, 5, 6, 7, 8, 9, 10, 11) }),
  };
}

const fileOf = (mesh: MeshData, format: MeshFormat, georeference: Georeference = {}) =>
  Buffer.concat([...writeMesh(mesh, format, georeference)]);
const series = (count: number, read: (index: number) => number) =>
  Array.from({ length: count }, (_, index) => read(index));

it.each([true, false])('writes PLY with the very coordinates; colour: %s', (colored) => {
  const mesh = tetrahedron(UTM, colored);
  const file = fileOf(mesh, 'ply');
  const start = file.indexOf('end_header\n') + 11;
  const stride = colored ? 27 : 24;
  expect(file.toString('latin1', 0, start).includes('property uchar red')).toBe(colored);
  expect(series(12, (at) => file.readDoubleLE(start + stride * Math.floor(at / 3) + 8 * (at % 3)))).toEqual([
    ...mesh.positions,
  ]);
  if (colored) expect([...file.subarray(start + 24, start + 27)]).toEqual([0, 1, 128]);
  const faces = file.subarray(start + 4 * stride);
  expect(faces).toHaveLength(4 * 13);
  expect(series(12, (at) => faces.readInt32LE(13 * Math.floor(at / 3) + 1 + 4 * (at % 3)))).toEqual([
    ...mesh.indices,
  ]);
});

it('keeps any CRS as text in short PLY comments', () => {
  const crs = `Réunion 100%\r\nend_header\nelement vertex 9 ${'x'.repeat(3000)}`;
  const text = fileOf(tetrahedron(UTM), 'ply', { crs }).toString('latin1');
  const lines = text.slice(0, text.indexOf('end_header')).split('\n');
  expect(lines.filter((line) => line.length > 255 || /[^ -~]/.test(line))).toEqual([]);
  const parts = lines.flatMap((line) => /^comment crs (.*)/.exec(line)?.[1] ?? []);
  expect(decodeURIComponent(parts.join(''))).toBe(crs);
});

it.each(['metre', 'foot', 'US survey foot', 'millimetre', "Clarke's foot"])(
  'reads the %s back from its own PLY',
  async (unit) => {
    expect((await readBytes(fileOf(tetrahedron(UTM), 'ply', { unit }))).unit).toBe(unit);
  },
);

it.each([
  ['foot', 0.3048],
  ['US survey foot', 1200 / 3937],
  ['mm', 0.001],
])('scales a GLB whose unit is the %s to metres', (unit, metres) => {
  const [inMetres, scaled] = [{}, { unit }].map((georeference) => {
    const file = fileOf(tetrahedron(UTM), 'glb', georeference);
    return JSON.parse(file.toString('utf8', 20, 20 + file.readUInt32LE(12))).nodes[0];
  });
  expect([inMetres.scale, scaled.scale]).toEqual([undefined, [metres, metres, metres]]);
  expect(scaled.translation).toEqual(inMetres.translation.map((part: number) => part * metres));
});

it.each([true, false])('writes GLB with y up, to a micrometre at map coordinates; colour: %s', (colored) => {
  const mesh = tetrahedron(UTM, colored);
  const file = fileOf(mesh, 'glb', { crs: 'Réunion', unit: 'metre' });
  const jsonEnd = 20 + file.readUInt32LE(12);
  const { nodes, accessors, bufferViews, meshes } = JSON.parse(file.toString('utf8', 20, jsonEnd));
  expect([file.toString('latin1', 0, 4), file.readUInt32LE(8), jsonEnd % 4]).toEqual([
    'glTF',
    file.length,
    0,
  ]);
  expect(nodes[0].extras).toEqual({ crs: 'Réunion', unit: 'metre' });
  const dataOf = (accessor: number) =>
    file.subarray(jsonEnd + 8 + bufferViews[accessors[accessor].bufferView].byteOffset);
  const [{ attributes, indices }] = meshes[0].primitives;
  expect(series(12, (at) => dataOf(indices).readUInt32LE(4 * at))).toEqual([...mesh.indices]);

  const stored = series(12, (at) => dataOf(attributes.POSITION).readFloatLE(4 * at));
  for (let at = 0; at < 12; at += 3) {
    const [x, up, south] = series(3, (axis) => stored[at + axis] + nodes[0].translation[axis]);
    [x, -south, up].forEach((part, axis) => expect(part).toBeCloseTo(mesh.positions[at + axis], 6));
  }
  expect(accessors[attributes.POSITION].min).toEqual(
    series(3, (axis) => Math.min(...stored.filter((_, at) => at % 3 === axis))),
  );
  if (colored)
    expect(series(5, (at) => dataOf(attributes.COLOR_0).readUInt16LE(2 * at))).toEqual([
      0, 20, 14146, 0, 65535,
    ]);
  else expect(attributes).not.toHaveProperty('COLOR_0');
});

it.each([
  { at: UTM, header: 'isofront offset 412306 6671212 16' },
  { at: [1, -2, 3], header: 'isofront offset 0 0 0' },
])('writes STL to a micrometre, with the header "$header"', ({ at, header }) => {
  const mesh = tetrahedron(at);
  const file = fileOf(mesh, 'stl');
  expect([file.toString('latin1', 0, 80).trim(), file.readUInt32LE(80), file.length]).toEqual([
    header,
    4,
    284,
  ]);
  const offset = header.split(' ').slice(2).map(Number);
  mesh.indices.forEach((vertex, corner) => {
    const start = 96 + 50 * Math.floor(corner / 3) + 12 * (corner % 3);
    offset.forEach((part, axis) =>
      expect(file.readFloatLE(start + 4 * axis) + part).toBeCloseTo(mesh.positions[3 * vertex + axis], 6),
    );
  });
  expect(series(3, (axis) => file.readFloatLE(84 + 4 * axis) + 0)).toEqual([0, 0, -1]);
});

it('cuts a large mesh into pieces, and loses nothing', () => {
  const indices = Uint32Array.from({ length: 3 * 70_000 }, (_, at) => at % 4);
  const pieces = [...writeMesh({ ...tetrahedron(UTM), indices }, 'ply', {})];
  expect(pieces.slice(2).map(({ length }) => length / 13)).toEqual([65_536, 4464]);
  expect(Buffer.from(pieces[3]).readInt32LE(5)).toBe(indices[3 * 65_536 + 1]);
});

it('names the formats when given another', () => {
  expect(() => writeMesh(tetrahedron(UTM), 'obj' as MeshFormat, {})).toThrow(/'ply' or 'glb' or 'stl'/);
});
