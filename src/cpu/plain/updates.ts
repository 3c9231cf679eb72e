import { ROUNDING, SEED_RADIUS, TIME_ROUNDING } from '../../core/solver/problem.ts';
import { UPDATE } from '../kernels/constants.ts';
import type { UpdateRule } from '../kernels/kernels.ts';
import { NONE, STEPS, type Tile } from './tile.ts';

/** How a cell of a tile follows from its neighbours. */
export interface Update {
  /** Gives a cell the best value that its neighbours allow, if that is lower. `back` are the steps against the sweep. */
  lower(cell: number, back: number[]): void;
  /** Whether a cell could lower `next`, its neighbour, by more than the tolerance. */
  helps(cell: number, next: number): boolean;
  /** The least gain at a cell that is passed on. */
  toleranceAt(cell: number): number;
}

/** Solves the sum over axes of weight * max(t - upwind, 0)² = step² for t. */
export function solveUpwind(upwind: number[], weights: number[], step: number): number {
  const lowest = Math.min(upwind[0], upwind[1], upwind[2]);
  let [total, sum, squares] = [0, 0, 0];
  for (let axis = 0; axis < 3; axis++) {
    // An axis takes part when the lower ones alone would give a later time than its own.
    let reached = 0;
    for (let other = 0; other < 3; other++)
      reached += weights[other] * Math.max(upwind[axis] - upwind[other], 0) ** 2;
    if (reached >= step * step) continue;
    const above = upwind[axis] - lowest;
    total += weights[axis];
    sum += weights[axis] * above;
    squares += weights[axis] * above * above;
  }
  return lowest + (sum + Math.sqrt(Math.max(0, sum * sum - total * (squares - step * step)))) / total;
}

/** A node adopts a neighbour's nearest point when that is closer, and stores the true distance to it. */
function nearestPoint(tile: Tile, { tolerance }: UpdateRule): Update {
  const { values, sources } = tile;
  function tryFrom(cell: number, neighbour: number): void {
    const site = sources[neighbour];
    if (site === sources[cell] || site === NONE) return;
    const value = Math.fround(tile.distance(cell, site));
    if (value >= values[cell]) return;
    values[cell] = value;
    sources[cell] = site;
  }
  const toleranceAt = (cell: number): number => tolerance + values[cell] * ROUNDING;
  return {
    toleranceAt,
    lower(cell, back) {
      for (const step of STEPS) tryFrom(cell, cell + step);
      for (let axis = 0; axis < 3; axis++) tryFrom(cell, cell + back[axis] + back[(axis + 1) % 3]);
      tryFrom(cell, cell + back[0] + back[1] + back[2]);
    },
    helps: (cell, next) =>
      sources[cell] !== NONE &&
      sources[cell] !== sources[next] &&
      tile.distance(next, sources[cell]) + toleranceAt(cell) < values[next],
  };
}

/** The first-order upwind scheme: `speed` with each node's slowness, `godunov` with steps of 1 and fixed seeds. */
function upwindScheme(
  { values, sources, slownesses }: Tile,
  { update, tolerance, weights }: UpdateRule,
): Update {
  const isTime = update === UPDATE.SPEED;
  const [floor, rounding] = isTime ? [0, TIME_ROUNDING] : [SEED_RADIUS, ROUNDING];
  const stepAt = (cell: number): number => (isTime ? slownesses[cell] : 1);
  const toleranceAt = (cell: number): number => tolerance * stepAt(cell) + values[cell] * rounding;
  const upwind = [0, 0, 0];
  return {
    toleranceAt,
    lower(cell) {
      for (let axis = 0; axis < 3; axis++)
        upwind[axis] = Math.min(values[cell + STEPS[2 * axis]], values[cell - STEPS[2 * axis]]);
      const value = Math.fround(Math.max(floor, solveUpwind(upwind, weights, stepAt(cell))));
      if (!(value < values[cell])) return;
      values[cell] = value;
      if (isTime) return;
      // The colour comes along from the lowest neighbour.
      sources[cell] =
        sources[
          cell + STEPS.reduce((best, step) => (values[cell + step] < values[cell + best] ? step : best))
        ];
    },
    helps: (cell, next) =>
      stepAt(next) > 0 && values[next] > Math.max(floor, values[cell] + toleranceAt(cell)),
  };
}

export function updateFor(tile: Tile, rule: UpdateRule): Update {
  return rule.update === UPDATE.NEAREST_POINT ? nearestPoint(tile, rule) : upwindScheme(tile, rule);
}
