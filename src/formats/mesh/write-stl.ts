import { perAxis, type Vec3 } from '../../core/grid/grid.ts';
import type { MeshData } from '../../core/mesh/mesh.ts';
import { boxOf, records, type MeshPieces } from './parts.ts';

const HEADER_BYTES = 80;

/** A mesh keeps its coordinates while none exceeds this many times its longest side. */
const FAR_SIDES = 8;

/**
 * What an STL file's coordinates lack: zero, or a round position near the centre of a mesh that lies too far
 * from the origin for float32.
 */
export function stlOffset({ positions }: MeshData): Vec3 {
  const { min, max } = boxOf(positions);
  const side = Math.max(...perAxis((axis) => max[axis] - min[axis]));
  if (Math.max(...[...min, ...max].map(Math.abs)) <= FAR_SIDES * side) return [0, 0, 0];
  const step = 10 ** Math.floor(Math.log10(side));
  // Three numbers of twelve digits always fit in the header.
  return perAxis((axis) => Number((Math.round((min[axis] + max[axis]) / 2 / step) * step).toPrecision(12)));
}

/** Writes binary STL. Its header reads `isofront offset x y z`, which is to be added to each vertex. */
export function* writeStl(mesh: MeshData): MeshPieces {
  const { positions, indices } = mesh;
  const offset = stlOffset(mesh);
  const header = new Uint8Array(HEADER_BYTES + 4);
  header.set(new TextEncoder().encode(`isofront offset ${offset.join(' ')}`.padEnd(HEADER_BYTES)));
  new DataView(header.buffer).setUint32(HEADER_BYTES, indices.length / 3, true);
  yield header;

  const [u, v, normal] = [0, 1, 2].map(() => new Float64Array(3));
  yield* records(indices.length / 3, 50, (view, at, triangle) => {
    for (let axis = 0; axis < 3; axis++) {
      const a = positions[3 * indices[3 * triangle] + axis];
      const b = positions[3 * indices[3 * triangle + 1] + axis];
      const c = positions[3 * indices[3 * triangle + 2] + axis];
      view.setFloat32(at + 12 + 4 * axis, a - offset[axis], true);
      view.setFloat32(at + 24 + 4 * axis, b - offset[axis], true);
      view.setFloat32(at + 36 + 4 * axis, c - offset[axis], true);
      u[axis] = b - a;
      v[axis] = c - a;
    }
    for (let axis = 0; axis < 3; axis++)
      normal[axis] = u[(axis + 1) % 3] * v[(axis + 2) % 3] - u[(axis + 2) % 3] * v[(axis + 1) % 3];
    const length = Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2) || 1;
    for (let axis = 0; axis < 3; axis++) view.setFloat32(at + 4 * axis, normal[axis] / length, true);
  });
}
