// The `godunov` and `speed` updates. A wall's slowness is a NaN, so no comparison with its time holds.
import { FAR, ROUNDING, SEED_RADIUS, TIME_ROUNDING } from '../build/constants';
import { sources, values } from './field';
import { IMPROVED, IS_NEWS, OFFERS, TURN, turnBits } from './lanes';
import {
  ENTRY,
  FACES,
  loadBricks,
  loadHalo,
  ORDER,
  SOURCE,
  stepAlong,
  storeBricks,
  tile,
  VALUE,
  WORK_0,
  WORK_1,
  X,
  Y,
  Z,
} from './tile';
import { solveEven, solveWeighted } from './upwind';

/** A passed cell's value if it can still be lowered by this brick's sweeps: not above 0 in the halo and in walls. */
const OPEN: usize = WORK_0;
/** The value above which a neighbour may gain by this cell's change. A NaN if it did not change. */
const NEWS: usize = WORK_1;

/** The three forms of the scheme. The kernels are inlined for each, so that no loop tests it. */
export const UNIT: i32 = 0;
export const EVEN: i32 = 1;
export const WEIGHTED: i32 = 2;

/** Whether the cell before is to be updated again: it lies above the news, and nothing lower is beyond it. */
// @inline
function hears(open: v128, beyond: v128, news: v128): v128 {
  return f32x4.gt(f32x4.pmin(open, beyond), news);
}

// @inline
function sweepCells(form: i32, tolerance: f32, wx: f32, wy: f32, wz: f32): void {
  const one = f32x4.splat(1);
  const seeds = f32x4.splat(f32(SEED_RADIUS));
  const least = f32x4.splat(tolerance);
  const rounding = f32x4.splat(1 + (form === UNIT ? ROUNDING : TIME_ROUNDING));
  const weightX = f32x4.splat(wx);
  const weightY = f32x4.splat(wy);
  const weightZ = f32x4.splat(wz);
  const isNews = v128.load(tile, IS_NEWS);
  let improved = i32x4.splat(0);
  let turnX = improved;
  let turnY = improved;
  let turnZ = improved;
  const base = tile;
  for (let entry = base; entry < base + 512 * ENTRY; entry += ENTRY) {
    const cell = base + load<u16>(entry, ORDER);
    const x0 = v128.load(cell, VALUE - X);
    const y0 = v128.load(cell, VALUE - Y);
    const z0 = v128.load(cell, VALUE - Z);
    const x = f32x4.pmin(x0, v128.load(cell, VALUE + X));
    const y = f32x4.pmin(y0, v128.load(cell, VALUE + Y));
    const z = f32x4.pmin(z0, v128.load(cell, VALUE + Z));
    const before = v128.load(cell, VALUE);
    const source = v128.load(cell, SOURCE);
    let value: v128;
    let above: v128;
    if (form === UNIT) {
      // The colour comes along from the lowest neighbour.
      const fromX = v128.bitselect(v128.load(cell, SOURCE - X), v128.load(cell, SOURCE + X), f32x4.eq(x, x0));
      const fromY = v128.bitselect(v128.load(cell, SOURCE - Y), v128.load(cell, SOURCE + Y), f32x4.eq(y, y0));
      const fromZ = v128.bitselect(v128.load(cell, SOURCE - Z), v128.load(cell, SOURCE + Z), f32x4.eq(z, z0));
      const donor = v128.bitselect(
        v128.bitselect(fromX, fromY, f32x4.le(x, y)),
        fromZ,
        f32x4.le(f32x4.pmin(x, y), z),
      );
      value = f32x4.pmin(before, f32x4.pmax(solveEven(x, y, z, one, one), seeds));
      v128.store(cell, v128.bitselect(donor, source, f32x4.lt(value, before)), SOURCE);
      v128.store(cell, value, OPEN);
      above = f32x4.pmax(f32x4.add(f32x4.mul(value, rounding), least), seeds);
    } else {
      const time =
        form === EVEN
          ? solveEven(x, y, z, source, one)
          : solveWeighted(x, y, z, source, weightX, weightY, weightZ);
      value = f32x4.pmin(before, time);
      v128.store(cell, v128.and(value, f32x4.eq(source, source)), OPEN);
      above = f32x4.add(f32x4.mul(value, rounding), f32x4.mul(least, source));
    }
    v128.store(cell, value, VALUE);
    improved = i32x4.sub(improved, f32x4.lt(value, before));
    const news = v128.or(above, f32x4.le(before, above));
    v128.store(cell, v128.bitselect(above, news, isNews), NEWS);
    turnX = v128.or(turnX, hears(v128.load(cell, OPEN - X), v128.load(cell, VALUE - 2 * X), news));
    turnY = v128.or(turnY, hears(v128.load(cell, OPEN - Y), v128.load(cell, VALUE - 2 * Y), news));
    turnZ = v128.or(turnZ, hears(v128.load(cell, OPEN - Z), v128.load(cell, VALUE - 2 * Z), news));
  }
  v128.store(tile, improved, IMPROVED);
  v128.store(tile, turnBits(turnX, turnY, turnZ), TURN);
}

/** Finds the lowest news on a face that the halo across it lies above. */
function offer(face: i32): void {
  const outward = face & 1 ? stepAlong(face >> 1) : 0 - stepAlong(face >> 1);
  let lowest = f32x4.splat(FAR);
  const base = tile;
  const first = base + 64 * ENTRY * face;
  for (let entry = first; entry < first + 64 * ENTRY; entry += ENTRY) {
    const cell = base + load<u16>(entry, FACES);
    const news = v128.load(cell, NEWS);
    lowest = f32x4.pmin(lowest, v128.or(news, f32x4.le(v128.load(cell + outward, VALUE), news)));
  }
  v128.store(tile + 16 * face, lowest, OFFERS);
}

/** Sweeps the tile's bricks once, and stores those that changed. */
export function sweepUpwind(form: i32, tolerance: f32, wx: f32, wy: f32, wz: f32): void {
  loadBricks(values, VALUE);
  loadBricks(sources, SOURCE);
  for (let face = 0; face < 6; face++) {
    loadHalo(values, VALUE, face);
    if (form === UNIT) loadHalo(sources, SOURCE, face);
  }
  if (form === UNIT) sweepCells(UNIT, tolerance, 1, 1, 1);
  else if (form === EVEN) sweepCells(EVEN, tolerance, 1, 1, 1);
  else sweepCells(WEIGHTED, tolerance, wx, wy, wz);
  for (let face = 0; face < 6; face++) offer(face);
  const changed = i32x4.bitmask(i32x4.gt_s(v128.load(tile, IMPROVED), i32x4.splat(0)));
  if (changed === 0) return;
  storeBricks(values, VALUE, changed);
  if (form === UNIT) storeBricks(sources, SOURCE, changed);
}

/** Finds, on each face, the lowest value that a node would take to gain more than twice the tolerance. */
export function checkUpwind(form: i32, tolerance: f32, wx: f32, wy: f32, wz: f32): void {
  loadBricks(values, VALUE);
  if (form !== UNIT) loadBricks(sources, SOURCE);
  for (let face = 0; face < 6; face++) loadHalo(values, VALUE, face);
  const one = f32x4.splat(1);
  const floor = f32x4.splat(form === UNIT ? f32(SEED_RADIUS) : 0);
  const rounding = f32x4.splat(1 + 2 * (form === UNIT ? ROUNDING : TIME_ROUNDING));
  const least = f32x4.splat(2 * tolerance);
  const base = tile;
  for (let face = 0; face < 6; face++) {
    let lowest = f32x4.splat(FAR);
    const first = base + 64 * ENTRY * face;
    for (let entry = first; entry < first + 64 * ENTRY; entry += ENTRY) {
      const cell = base + load<u16>(entry, FACES);
      const x = f32x4.pmin(v128.load(cell, VALUE - X), v128.load(cell, VALUE + X));
      const y = f32x4.pmin(v128.load(cell, VALUE - Y), v128.load(cell, VALUE + Y));
      const z = f32x4.pmin(v128.load(cell, VALUE - Z), v128.load(cell, VALUE + Z));
      const step = form === UNIT ? one : v128.load(cell, SOURCE);
      const solved =
        form === WEIGHTED
          ? solveWeighted(x, y, z, step, f32x4.splat(wx), f32x4.splat(wy), f32x4.splat(wz))
          : solveEven(x, y, z, step, one);
      const value = f32x4.pmax(solved, floor);
      const above = f32x4.add(f32x4.mul(value, rounding), f32x4.mul(least, step));
      lowest = f32x4.pmin(lowest, v128.or(value, f32x4.le(v128.load(cell, VALUE), above)));
    }
    v128.store(tile + 16 * face, lowest, OFFERS);
  }
}
