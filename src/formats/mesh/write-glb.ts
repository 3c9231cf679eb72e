import { georeferenceOf, type Georeference } from '../../core/field/export-options.ts';
import { perAxis, type Box, type Vec3 } from '../../core/grid/grid.ts';
import type { MeshData } from '../../core/mesh/mesh.ts';
import { metresIn } from '../points/units.ts';
import { boxOf, records, type MeshPieces } from './parts.ts';

/** "glTF", "JSON" and "BIN" as little-endian words. */
const [MAGIC, JSON_CHUNK, BINARY_CHUNK] = [0x46546c67, 0x4e4f534a, 0x004e4942];
const [UNSIGNED_SHORT, UNSIGNED_INT, FLOAT] = [5123, 5125, 5126];
const [ARRAY_BUFFER, ELEMENT_ARRAY_BUFFER] = [34962, 34963];

/** Three 16-bit channels, padded, because an attribute's stride is a multiple of 4. */
const COLOR_BYTES = 8;

/** Vertex colours in glTF are linear. It takes 16 bits to keep the dark values of sRGB apart. */
const LINEAR = Uint16Array.from({ length: 256 }, (_, byte) => {
  const value = byte / 255;
  return Math.round(65535 * (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
});

/** Turns z-up into glTF's y-up. It is a rotation, so the winding stays. */
function yUp([x, y, z]: Vec3): Vec3 {
  return [x, z, -y];
}

function describe(
  { positions, indices, colors }: MeshData,
  { min, max }: Box,
  centre: Vec3,
  georeference: Georeference,
): { json: object; bytes: number } {
  const count = positions.length / 3;
  const [one, other] = [min, max].map((corner) =>
    yUp(perAxis((axis) => Math.fround(corner[axis] - centre[axis]))),
  );
  const range = {
    min: perAxis((axis) => Math.min(one[axis], other[axis])),
    max: perAxis((axis) => Math.max(one[axis], other[axis])),
  };
  const accessors: object[] = [
    { bufferView: 0, componentType: UNSIGNED_INT, type: 'SCALAR', count: indices.length },
    { bufferView: 1, componentType: FLOAT, type: 'VEC3', count, ...range },
  ];
  const bufferViews: object[] = [];
  let bytes = 0;
  const addView = (byteLength: number, target: number, byteStride?: number): void => {
    bufferViews.push({ buffer: 0, byteOffset: bytes, byteLength, byteStride, target });
    bytes += byteLength;
  };
  addView(4 * indices.length, ELEMENT_ARRAY_BUFFER);
  addView(12 * count, ARRAY_BUFFER);
  if (colors) {
    addView(COLOR_BYTES * count, ARRAY_BUFFER, COLOR_BYTES);
    accessors.push({ bufferView: 2, componentType: UNSIGNED_SHORT, normalized: true, type: 'VEC3', count });
  }
  const metres = metresIn(georeference.unit) ?? 1;
  const node = {
    mesh: 0,
    translation: yUp(perAxis((axis) => centre[axis] * metres)),
    ...(metres !== 1 && { scale: [metres, metres, metres] }),
    extras: georeferenceOf(georeference),
  };
  const json = {
    asset: { version: '2.0', generator: 'isofront' },
    scene: 0,
    scenes: [{ nodes: [0] }],
    nodes: [node],
    meshes: [
      {
        primitives: [{ indices: 0, attributes: { POSITION: 1, ...(colors && { COLOR_0: 2 }) }, material: 0 }],
      },
    ],
    // The default material is metal, and hides the back of a surface that the grid cuts open.
    materials: [{ pbrMetallicRoughness: { metallicFactor: 0 }, doubleSided: true }],
    accessors,
    bufferViews,
    buffers: [{ byteLength: bytes }],
  };
  return { json, bytes };
}

function words(...values: number[]): Uint8Array<ArrayBuffer> {
  return new Uint8Array(Uint32Array.from(values).buffer);
}

/**
 * Writes binary glTF. Vertices are float32 from the mesh's centre, which the node's translation holds in full. They keep
 * their unit, and the node's scale makes it glTF's metre.
 */
export function* writeGlb(mesh: MeshData, georeference: Georeference): MeshPieces {
  const { positions, indices, colors } = mesh;
  const box = boxOf(positions);
  const centre = perAxis((axis) => (box.min[axis] + box.max[axis]) / 2);
  const { json, bytes } = describe(mesh, box, centre, georeference);
  const text = new TextEncoder().encode(JSON.stringify(json));
  // Spaces pad it to whole words.
  const padded = new Uint8Array(4 * Math.ceil(text.length / 4)).fill(0x20);
  padded.set(text);

  yield words(MAGIC, 2, 28 + padded.length + bytes, padded.length, JSON_CHUNK);
  yield padded;
  yield words(bytes, BINARY_CHUNK);
  yield* records(indices.length, 4, (view, at, corner) => view.setUint32(at, indices[corner], true));
  yield* records(positions.length / 3, 12, (view, at, vertex) => {
    const turned = yUp(perAxis((axis) => positions[3 * vertex + axis] - centre[axis]));
    for (let axis = 0; axis < 3; axis++) view.setFloat32(at + 4 * axis, turned[axis], true);
  });
  if (!colors) return;
  yield* records(colors.length / 3, COLOR_BYTES, (view, at, vertex) => {
    for (let part = 0; part < 3; part++)
      view.setUint16(at + 2 * part, LINEAR[colors[3 * vertex + part]], true);
  });
}
