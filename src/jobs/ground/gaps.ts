import { cellAt } from './cells.ts';
import type { Footing, Surfaces } from './surfaces.ts';

/*
 * A cell without a point is still ground if it only lies between the points: each quadrant round it has one within a few
 * point spacings. The spacing is measured behind those points, facing away from the gap, so that a hole does not stretch it.
 */

/** How many spacings deep a gap may be. A hole empties two quadrants, while chance empties one, which may be half as deep again. */
const SPACINGS = 4;
const CHANCE = 1.5;
/** The points from which a spacing is measured, and the fewest that will do. */
const SAMPLE = 8;
const FEWEST = 3;
/** However sparse the scan, a point must be within this many steps, and this many cells. */
const REACH_STEPS = 20;
export const REACH_CELLS = 32;

const QUADRANTS = [
  [1, 1],
  [-1, 1],
  [-1, -1],
  [1, -1],
];

/** The cells of one quadrant, with its axes, from the nearest on. */
const OFFSETS = Array.from({ length: (REACH_CELLS + 1) ** 2 }, (_, at) => {
  const [i, j] = [at % (REACH_CELLS + 1), Math.floor(at / (REACH_CELLS + 1))];
  return { i, j, distance: Math.hypot(i, j) };
})
  .filter(({ distance }) => distance <= REACH_CELLS)
  .sort((a, b) => a.distance - b.distance);

/** The surface that is looked for: near which height, and above which. */
interface Level {
  z: number;
  floor: number;
}

interface Support {
  u: number;
  v: number;
  z: number;
  distance: number;
  quadrant: number[];
}

function supportIn(
  surfaces: Surfaces,
  u: number,
  v: number,
  { z, floor }: Level,
  quadrant: number[],
): Support | undefined {
  const reach = Math.max(1.5, (REACH_STEPS * surfaces.step) / surfaces.cells.side);
  for (const { i, j, distance } of OFFSETS) {
    if (distance > reach) break;
    const cell = cellAt(surfaces.cells, u + quadrant[0] * i, v + quadrant[1] * j);
    const surface = cell < 0 || distance === 0 ? -1 : surfaces.near(cell, z, surfaces.riseOver(distance + 1));
    if (surface >= 0 && surfaces.levelOf(surface, z) > floor)
      return {
        u: u + quadrant[0] * i,
        v: v + quadrant[1] * j,
        z: surfaces.levelOf(surface, z),
        distance,
        quadrant,
      };
  }
  return undefined;
}

/** In cells. It is 0 where the scan ends before there are enough points to tell. */
function spacingBehind(surfaces: Surfaces, { u, v, z, quadrant }: Support, floor: number): number {
  let [seen, area, width, depth] = [0, 0, 0, 0];
  let points = 0;
  for (const { i, j, distance } of OFFSETS) {
    // A line of points, such as a wall's foot, is no sparse ground. Off the axes it lies behind one support only.
    if (i === 0 || j === 0) continue;
    const cell = cellAt(surfaces.cells, u + quadrant[0] * i, v + quadrant[1] * j);
    const surface = cell < 0 ? -1 : surfaces.near(cell, z, surfaces.riseOver(distance + 1));
    seen++;
    if (surface < 0 || surfaces.levelOf(surface, z) <= floor) continue;
    // What lies past the points may be off the scan.
    [width, depth] = [Math.max(width, i), Math.max(depth, j)];
    area = Math.min(seen, width * depth);
    points += surfaces.pointsOf(surface);
    if (points >= SAMPLE) break;
  }
  return points < FEWEST ? 0 : Math.sqrt(area / points);
}

/**
 * A surface at the centre of a cell that has no point there, if the gap is a small one.
 * @param witnesses How many quadrants must be sparse enough to explain it.
 */
export function footingInGap(
  surfaces: Surfaces,
  u: number,
  v: number,
  wanted: Level,
  witnesses: number,
): Footing | undefined {
  const supports: Support[] = [];
  for (const quadrant of QUADRANTS) {
    const support = supportIn(surfaces, u, v, wanted, quadrant);
    if (!support) return undefined;
    supports.push(support);
  }
  const [deepest, second] = supports.map(({ distance }) => distance - 0.5).sort((a, b) => b - a);
  const gap = Math.max(deepest / CHANCE, second);
  let agreeing = 0;
  for (const support of supports)
    if (agreeing < witnesses && gap <= SPACINGS * spacingBehind(surfaces, support, wanted.floor)) agreeing++;
  if (agreeing < witnesses) return undefined;
  const weights = supports.reduce((sum, { distance }) => sum + 1 / distance, 0);
  const level = supports.reduce((sum, support) => sum + support.z / support.distance, 0) / weights;
  return { u, v, z: level, isWall: false };
}

/** The ground in the cell with this centre that joins a place beside it, whether it was seen or lies in a small gap. */
export function footingAt(
  surfaces: Surfaces,
  u: number,
  v: number,
  from: Omit<Footing, 'isWall'>,
): Footing | undefined {
  const cell = cellAt(surfaces.cells, u, v);
  if (cell < 0) return undefined;
  const seen = surfaces.footing(cell, from);
  if (seen || surfaces.isSolid(cell, from.z)) return seen;
  // With two witnesses, one stray point in a hole does not fill it.
  const filled = footingInGap(surfaces, u, v, { z: from.z, floor: -Infinity }, 2);
  return filled && surfaces.joins(from, filled) ? filled : undefined;
}
