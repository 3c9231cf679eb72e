import { BRICK_NODES, brickGridSize, FAR, layOutBricks, PAGE_BRICKS } from '../../src/core/grid/bricks.ts';
import type { Engine } from '../../src/core/solver/engine.ts';
import { blankPage, type FieldHeader, type PagedField } from '../../src/core/field/field.ts';
import { perAxis, volumeOf, type Grid, type Vec3 } from '../../src/core/grid/grid.ts';
import type { MeshData } from '../../src/core/mesh/mesh.ts';
import type { JobContext } from '../../src/jobs/context.ts';
import { runMesh } from '../../src/jobs/mesh/run.ts';
import { seededRandom } from './clouds.ts';

/** A field with these values at its nodes, on a unit grid unless `place` says otherwise. Bricks all `FAR` are absent. */
export function fieldOf(
  size: Vec3,
  valueAt: (x: number, y: number, z: number) => number,
  place: Partial<Grid> = {},
): PagedField {
  const bricks = brickGridSize(size);
  const forEachNode = (visit: (brick: number, node: number, x: number, y: number, z: number) => void) => {
    for (let z = 0; z < size[2]; z++)
      for (let y = 0; y < size[1]; y++)
        for (let x = 0; x < size[0]; x++)
          visit(
            (x >> 3) + bricks[0] * ((y >> 3) + bricks[1] * (z >> 3)),
            (x & 7) + 8 * (y & 7) + 64 * (z & 7),
            x,
            y,
            z,
          );
  };
  const present = new Uint8Array(volumeOf(bricks));
  const values = new Float32Array(present.length * BRICK_NODES);
  forEachNode((brick, node, x, y, z) => {
    if ((values[brick * BRICK_NODES + node] = valueAt(x, y, z)) < FAR) present[brick] = 1;
  });
  const layout = layOutBricks(size, present);
  const pages = Array.from({ length: layout.pages }, (_, index) => blankPage(index));
  // Nodes past the grid hold 0, which is inside: they must make no difference.
  layout.table.forEach((slot, brick) => {
    const nodes = values.subarray(brick * BRICK_NODES, (brick + 1) * BRICK_NODES);
    if (slot) pages[Math.floor(slot / PAGE_BRICKS)].values.set(nodes, (slot % PAGE_BRICKS) * BRICK_NODES);
  });
  const grid: Grid = { size, origin: [0, 0, 0], spacing: [1, 1, 1], ...place };
  const extent = { min: grid.origin, max: grid.origin };
  const header: FieldHeader = {
    grid,
    update: 'speed',
    scale: 1,
    radius: 0,
    band: Infinity,
    extent,
    hasColor: false,
  };
  return {
    header,
    layout,
    readSites: async () => new Uint32Array(),
    readPage: async (index) => pages[index],
  };
}

/** Noise for level 2, with values exactly there, walls and absent bricks. If `closed`, the grid's sides are outside. */
export function noiseField(seed: number, closed: boolean): PagedField {
  const random = seededRandom(seed);
  const size = perAxis(() => (closed ? 7 : 2) + Math.floor(19 * random()));
  const absent = Array.from({ length: 64 }, (_, brick) => brick > 0 && random() < 0.2);
  return fieldOf(size, (x, y, z) => {
    if (absent[(x >> 3) + 4 * (y >> 3) + 16 * (z >> 3)]) return FAR;
    if (closed && [x, y, z].some((at, axis) => at === 0 || at === size[axis] - 1)) return 3;
    return [0, 1, 2 * random(), 2, 4 * random(), FAR][Math.floor(6 * random())];
  });
}

/** Runs a mesh job straight on an engine. */
export function meshOf(
  engine: Engine,
  field: PagedField,
  level: number,
  overrides: Partial<JobContext> = {},
) {
  const context = { engine, signal: new AbortController().signal, progress() {}, warn() {}, ...overrides };
  return runMesh({ level }, field, context as JobContext);
}

export function vertexOf({ positions }: MeshData, vertex: number): Vec3 {
  return perAxis((axis) => positions[3 * vertex + axis]);
}

/** The volume is positive if the triangles face outward. */
export function measure(mesh: MeshData) {
  const [cross, minus] = [
    (a: Vec3, b: Vec3) => perAxis((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]),
    (a: Vec3, b: Vec3) => perAxis((i) => a[i] - b[i]),
  ];
  let [area, volume, smallest] = [0, 0, Infinity];
  for (let at = 0; at < mesh.indices.length; at += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) =>
      minus(vertexOf(mesh, mesh.indices[at + corner]), vertexOf(mesh, 0)),
    );
    const normal = cross(minus(b, a), minus(c, a));
    area += Math.hypot(...normal) / 2;
    smallest = Math.min(smallest, Math.hypot(...normal) / 2);
    volume += (a[0] * normal[0] + a[1] * normal[1] + a[2] * normal[2]) / 6;
  }
  return { area, volume, smallest };
}

/**
 * The vertices whose triangles do not form one fan, all wound alike, and closed unless `mayBeOpen`.
 * A mesh with none is an oriented manifold, in its edges and its vertices.
 */
export function flawedVertices(
  mesh: MeshData,
  mayBeOpen: (position: Vec3) => boolean = () => false,
): number[] {
  const { positions, indices } = mesh;
  const fans = Array.from({ length: positions.length / 3 }, (): [number, number][] => []);
  for (let at = 0; at < indices.length; at += 3)
    for (let turn = 0; turn < 3; turn++)
      fans[indices[at + turn]].push([indices[at + ((turn + 1) % 3)], indices[at + ((turn + 2) % 3)]]);
  return [...fans.keys()].filter((vertex) => {
    const fan = fans[vertex];
    const [next, ends] = [new Map(fan), new Set(fan.map(([, to]) => to))];
    if (fan.length === 0 || next.size < fan.length || ends.size < fan.length) return true;
    const loose = fan.find(([from]) => !ends.has(from));
    if (loose && !mayBeOpen(vertexOf(mesh, vertex))) return true;
    for (let at = (loose ?? fan[0])[0], to = next.get(at); to !== undefined; at = to, to = next.get(at))
      next.delete(at);
    return next.size > 0;
  });
}
