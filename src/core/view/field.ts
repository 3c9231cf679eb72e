import { BRICK_EDGE, BRICK_NODES, FAR, PAGE_NODES, type BrickLayout } from '../grid/bricks.ts';
import { sampleField } from '../field/reader.ts';
import type { FieldHeader, FieldPage } from '../field/field.ts';
import { perAxis, type Axis, type Box, type Grid, type Vec3 } from '../grid/grid.ts';
import type { ViewInfo, ViewSlice } from './view.ts';

export const AXES = { x: 0, y: 1, z: 2 } as const satisfies Record<string, Axis>;

/** Reads `count` stored values from each address, end to end. */
export type ReadValues = (addresses: number[], count: number) => Promise<Float32Array<ArrayBuffer>>;

/** The shortest step between nodes. Drawing measures lengths in these. */
export function voxelOf({ spacing }: Grid): number {
  return Math.min(...spacing.map(Math.abs));
}

/** The box round a grid's nodes, and `margin` of a step beyond. Its spacing may be negative. */
export function boxOf({ origin, size, spacing }: Grid, margin = 0): Box {
  const ends = (axis: Axis): number[] =>
    [-margin, size[axis] - 1 + margin].map((index) => origin[axis] + index * spacing[axis]);
  return { min: perAxis((axis) => Math.min(...ends(axis))), max: perAxis((axis) => Math.max(...ends(axis))) };
}

/** A picture reaches half a step past the outermost nodes, where there is no value to read. */
export function nearestInGrid(grid: Grid, position: Vec3): Vec3 {
  const { min, max } = boxOf(grid);
  return perAxis((axis) => Math.min(Math.max(position[axis], min[axis]), max[axis]));
}

/** A grid with `axes` is drawn as if it had none. This takes a position from the field's coordinates to there. */
export function unturn({ origin, axes }: Grid, position: Vec3): Vec3 {
  if (!axes) return position;
  return perAxis((axis) =>
    axes[axis].reduce((sum, part, of) => sum + part * (position[of] - origin[of]), origin[axis]),
  );
}

/** The inverse of `unturn`. */
export function turn({ origin, axes }: Grid, position: Vec3): Vec3 {
  if (!axes) return position;
  return perAxis((axis) =>
    axes.reduce((sum, along, of) => sum + along[axis] * (position[of] - origin[of]), origin[axis]),
  );
}

/** The surface is traced by stepping the field's value, which must be a distance. */
export function hasSurface(header: FieldHeader): boolean {
  return header.update !== 'speed';
}

/** The distance of the surface from the points, in voxels. */
export function levelOf({ scale, radius, band }: FieldHeader, offset: number | 'auto'): number {
  if (offset === 'auto') return Math.max(1, radius / scale);
  return Math.min((Math.min(offset, band) + radius) / scale, Math.sqrt(FAR));
}

/** The box round the surface at the default offset, or round a grid that has none. */
export function sceneOf(header: FieldHeader): Box {
  if (!hasSurface(header)) return boxOf(header.grid, 0.5);
  const margin = (levelOf(header, 'auto') + 1) * header.scale;
  const { min, max } = header.extent;
  return { min: perAxis((axis) => min[axis] - margin), max: perAxis((axis) => max[axis] + margin) };
}

/** Below one voxel the surface has holes. Past an eighth of the grid, little of the shape is left. */
export function offsetOf(header: FieldHeader, offset: number | 'auto'): ViewInfo['offset'] {
  if (!hasSurface(header)) return undefined;
  const { scale, radius, band, grid } = header;
  const min = scale - radius;
  const max = Math.max(min, Math.min(band, (Math.max(...grid.size) / 8) * scale));
  return { value: offset === 'auto' ? Math.max(min, 0) : Math.min(offset, band), min, max };
}

export type PlacedSlice = NonNullable<ViewInfo['slice']>;

export function placeSlice(grid: Grid, { axis, position }: ViewSlice): PlacedSlice {
  const box = boxOf(grid);
  const [min, max] = [box.min[AXES[axis]], box.max[AXES[axis]]];
  const wanted = position === 'auto' ? (min + max) / 2 : position;
  return { axis, position: Math.min(Math.max(wanted, min), max), min, max };
}

/** Where a node's value is stored. */
export function addressOf({ size, table }: BrickLayout, x: number, y: number, z: number): number {
  const brick = (index: number): number => Math.floor(index / BRICK_EDGE);
  const slot = table[brick(x) + size[0] * (brick(y) + size[1] * brick(z))];
  return (
    slot * BRICK_NODES + (x % BRICK_EDGE) + BRICK_EDGE * ((y % BRICK_EDGE) + BRICK_EDGE * (z % BRICK_EDGE))
  );
}

/** The field's value at a place; NaN outside the grid, and where nothing has reached a dense field. */
export async function valueAt(
  header: FieldHeader,
  layout: BrickLayout,
  read: ReadValues,
  position: Vec3,
): Promise<number> {
  const readPage = async (index: number): Promise<FieldPage> => ({
    index,
    values: await read([index * PAGE_NODES], PAGE_NODES),
    sources: new Uint32Array(),
  });
  const field = { header, layout, readPage, readSites: async () => new Uint32Array() };
  const [value] = await sampleField(field, Float64Array.from(position));
  return Number.isFinite(value) ? value : NaN;
}
