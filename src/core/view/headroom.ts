import type { FieldHeader } from '../field/field.ts';
import { perAxis, type Vec3 } from '../grid/grid.ts';
import type { HeadroomMap } from '../job/headroom.ts';
import { poseOf, rayThrough } from './camera.ts';
import { cssColor, SKY_COLOR } from './colors.ts';
import { levelOf } from './field.ts';
import { legendOf } from './legend.ts';
import type { DrawnMap, Picked, Picture } from './picture.ts';
import type { ViewLegend } from './view.ts';

/** About this many of the covered cells are sorted to find the legend's range. */
const SAMPLED = 4096;

/** The share of the covered ground that the colours span. A few stray points would otherwise take most of them. */
const SPANNED = 0.98;

/** In voxels: how far the drawn surface of rough ground may stand above that of smooth ground. */
const ROUGHNESS = 0.75;

export function surveyMap(map: HeadroomMap): DrawnMap {
  const { values, ground } = map;
  let [low, high, covered] = [Infinity, -Infinity, 0];
  for (let cell = 0; cell < values.length; cell++) {
    if (Number.isNaN(values[cell])) continue;
    low = Math.min(low, ground[cell]);
    high = Math.max(high, ground[cell]);
    if (values[cell] < Infinity) covered++;
  }
  const stride = Math.ceil(covered / SAMPLED);
  const sample: number[] = [];
  for (let cell = 0, seen = 0; cell < values.length; cell++)
    if (values[cell] < Infinity && seen++ % stride === 0) sample.push(values[cell]);
  sample.sort((a, b) => a - b);
  const spanned = sample[Math.floor(SPANNED * (sample.length - 1))] ?? 0;
  return { ...map, relief: low <= high ? [low, high] : [0, 0], spanned };
}

export function mapLegend({ grid, spanned }: DrawnMap, clearance: number | null): ViewLegend {
  const range = { scale: grid.spacing[0], radius: 0, band: Infinity };
  return { ...legendOf(range, [0, spanned], clearance), skyColor: cssColor(SKY_COLOR) };
}

/** A position in cells from the map's corner, and as a height above its origin. */
export function inCells({ grid: { origin, spacing } }: HeadroomMap, position: Vec3): Vec3 {
  return perAxis((axis) =>
    axis < 2 ? (position[axis] - origin[axis]) / spacing[axis] + 0.5 : position[2] - origin[2],
  );
}

/** The index of the cell at a place in cells, or -1 off the ground. */
export function cellAt({ grid: { size }, values }: HeadroomMap, x: number, y: number): number {
  if (!(x >= 0 && y >= 0 && x < size[0] && y < size[1])) return -1;
  const cell = Math.floor(x) + size[0] * Math.floor(y);
  return Number.isNaN(values[cell]) ? -1 : cell;
}

/** The ground in a cell, straight above or below a position. */
export function pickCell(map: HeadroomMap, cell: number, [x, y]: Vec3): Picked {
  return { position: [x, y, map.grid.origin[2] + map.ground[cell]], headroom: map.values[cell] };
}

/** Each cell is drawn as a slab this thick, so that no cracks show on a slope. */
export function slabOf({ grid }: HeadroomMap): number {
  return grid.spacing[0] / 2;
}

/** What is drawn up to this far above the ground is the ground itself, and does not hide the map. */
export function coatOf(header: FieldHeader, map: HeadroomMap, { options }: Picture): number {
  const level = options.surface ? levelOf(header, options.offset) : 0;
  return (level + ROUGHNESS) * header.scale + slabOf(map);
}

/** The ground that the ray through a place on the canvas meets first. The twin of wgsl/render/headroom.wgsl. */
export function meetMap({ camera, size }: Picture, map: DrawnMap, x: number, y: number): Picked | undefined {
  const [{ eye }, ray] = [poseOf(camera), rayThrough(camera, size, x, y)];
  const start = inCells(map, eye);
  const way = perAxis((axis) => ray[axis] / (axis < 2 ? map.grid.spacing[axis] : 1) || 1e-12);
  const between = (axis: number, low: number, high: number): number[] =>
    [low, high].map((plane) => (plane - start[axis]) / way[axis]).sort((a, b) => a - b);
  const slab = slabOf(map);
  const spans = [
    between(0, 0, map.grid.size[0]),
    between(1, 0, map.grid.size[1]),
    between(2, map.relief[0] - slab, map.relief[1]),
  ];
  let depth = Math.max(0, ...spans.map(([entry]) => entry));
  const end = Math.min(...spans.map(([, exit]) => exit));
  const place = [0, 1].map((axis) => Math.floor(start[axis] + depth * way[axis]));
  while (depth < end) {
    const exits = [0, 1].map((axis) => between(axis, place[axis], place[axis] + 1)[1]);
    const axis = exits[0] < exits[1] ? 0 : 1;
    const cell = cellAt(map, place[0], place[1]);
    if (cell >= 0) {
      const [entry, exit] = between(2, map.ground[cell] - slab, map.ground[cell]);
      const met = Math.max(entry, depth);
      const position = perAxis((part) => eye[part] + met * ray[part]);
      if (met <= Math.min(exit, exits[axis])) return pickCell(map, cell, position);
    }
    depth = exits[axis];
    place[axis] += Math.sign(way[axis]);
  }
  return undefined;
}
