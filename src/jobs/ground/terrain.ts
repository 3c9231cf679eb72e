import { IsofrontError } from '../../core/errors.ts';
import type { Box, Vec3 } from '../../core/grid/grid.ts';
import { TimeSlicer } from '../../core/time-slicer.ts';
import { metresIn } from '../../formats/points/units.ts';
import type { PointsContext, SourcePoints } from '../source-points.ts';
import { boxOf, cellAt, overCells, type Cells } from './cells.ts';
import { footingAt, REACH_CELLS } from './gaps.ts';
import { DU, DV, Ground } from './ground.ts';
import { Surfaces, type Footing } from './surfaces.ts';

/** In metres. */
const DEFAULT_STEP = 0.15;

/** The ground that is taken for a place may lie this many steps above it, and is remarked on this many below. */
const STEPS_ABOVE = 3;
const STEPS_BELOW = 20;

/** The share of the progress bar at which the terrain is known. */
export const TERRAIN_END = 0.6;

/** The ground that joins a place, with what is over it. */
export interface Terrain {
  surfaces: Surfaces;
  ground: Ground;
  /** For each node, the heights above its plane of its highest point of ground, and of the lowest point over that. */
  top: Float64Array;
  ceiling: Float64Array;
  /** The mean spacing of the ground's points, in cells. */
  spacing: number;
  /** The ground at the start, and at the other places. */
  footings: Footing[];
}

/** A place that must have ground, with its name in messages. */
export interface NamedPlace {
  name: string;
  place: Vec3;
}

export function stepOf(given: number | undefined, unit: string | undefined): number {
  return given ?? DEFAULT_STEP / (metresIn(unit) ?? 1);
}

export function checkInside({ name, place }: NamedPlace, { min, max }: Box): void {
  if ([0, 1].every((axis) => place[axis] >= min[axis] && place[axis] <= max[axis])) return;
  throw new IsofrontError(
    'invalid-argument',
    `The ${name}, at (${place.join(', ')}), lies outside the field, which runs from (${min[0]}, ${min[1]}) to ` +
      `(${max[0]}, ${max[1]}) in plan. Move it inside, or solve the field again over a larger box.`,
  );
}

/** The levels of the cells round a centre, each once. */
function levelsRound(surfaces: Surfaces, u: number, v: number): number[] {
  const levels = new Map<number, number>();
  for (let j = -REACH_CELLS; j <= REACH_CELLS; j++)
    for (let i = -REACH_CELLS; i <= REACH_CELLS; i++) {
      const cell = cellAt(surfaces.cells, u + i, v + j);
      if (cell >= 0)
        for (const z of surfaces.levelsOf(cell)) levels.set(Math.round((2 * z) / surfaces.rise), z);
    }
  return [...levels.values()];
}

/** The highest ground at or below a place, or else ground just above it. A lone point or a wire is not ground. */
function footingUnder(
  surfaces: Surfaces,
  { name, place }: NamedPlace,
  warn: (message: string) => void,
): Footing {
  const { cells, rise, step } = surfaces;
  const u = Math.floor((place[0] - cells.left) / cells.side) + 0.5;
  const v = Math.floor((place[1] - cells.front) / cells.side) + 0.5;
  const goesOn = (footing: Footing, back: number): boolean =>
    [back, back + 1].some((way) => footingAt(surfaces, u + DU[way], v + DV[way], footing));
  const found = levelsRound(surfaces, u, v)
    .flatMap((z) => footingAt(surfaces, u, v, { u, v, z }) ?? [])
    .filter((footing) => goesOn(footing, 0) && goesOn(footing, 2))
    .sort((a, b) => b.z - a.z);
  const footing =
    found.find(({ z }) => z <= place[2] + rise) ??
    found.findLast(({ z }) => z <= place[2] + rise + STEPS_ABOVE * step);
  if (!footing) {
    const hint =
      found.length > 0
        ? `The nearest lies above it, at z = ${found.at(-1)!.z}.`
        : 'The scanner saw none there.';
    const message = `There is no ground under the ${name}, at (${place.join(', ')}). ${hint} Move it onto scanned ground.`;
    throw new IsofrontError('invalid-argument', message);
  }
  const drop = place[2] - footing.z;
  if (drop > STEPS_BELOW * step + 2 * cells.side)
    warn(
      `The ground that was taken for the ${name} lies ${Number(drop.toPrecision(3))} below it. Check that it is the level you mean.`,
    );
  return footing;
}

/** Grows the ground from the first place, in two passes over the points. */
export async function readTerrain(
  points: SourcePoints,
  cells: Cells,
  step: number,
  places: NamedPlace[],
  context: PointsContext,
): Promise<Terrain> {
  const surfaces = new Surfaces(cells, step);
  const progress = (start: number) => (share: number) =>
    context.progress('read', TERRAIN_END * (start + 0.4 * share));
  await points.each(boxOf(cells), overCells(cells, surfaces.add), progress(0));
  const footings = places.map((place) => footingUnder(surfaces, place, (message) => context.warn(message)));
  const ground = await Ground.grow(surfaces, footings[0], new TimeSlicer(context.signal));

  const top = new Float64Array(ground.count);
  const ceiling = new Float64Array(ground.count).fill(Infinity);
  let onGround = 0;
  const place = (cell: number, u: number, v: number, z: number): void => {
    for (let node = ground.firstIn(cell); node >= 0; node = ground.after(node)) {
      const height = z - ground.heightAt(node, u, v);
      if (Math.abs(height) <= ground.step) onGround++;
      if (height > ground.step) ceiling[node] = Math.min(ceiling[node], height);
      else if (height > top[node]) top[node] = height;
    }
  };
  await points.each(boxOf(cells), overCells(cells, place), progress(0.6));
  return {
    surfaces,
    ground,
    top,
    ceiling,
    footings,
    spacing: Math.sqrt(ground.count / Math.max(1, onGround)),
  };
}
