/*
 * The `nearest-point` update. A passed cell keeps its squared distance to its site, and what one step ahead on each
 * axis adds to that. So its site is tried at the next cell with one addition, and only the winner is fetched.
 */
import { FAR, ROUNDING } from '../build/constants';
import { siteAt, squaredLength, transposed0, transposed1, zipHigh, zipLow } from '../vectors';
import { sites, sources, values } from './field';
import { IMPROVED, OFFERS, REVERSED, TURN, turnBits, UNHEARD } from './lanes';
import {
  ENTRY,
  FACES,
  loadBricks,
  loadHalo,
  ORDER,
  placeCells,
  PLACES,
  SIGNS,
  SOURCE,
  stepAlong,
  storeBricks,
  tile,
  VALUE,
  WORK_0,
  WORK_1,
  WORK_2,
  WORK_3,
  X,
  Y,
  Z,
} from './tile';

const SQUARED: usize = WORK_0;
const STEP_X: usize = WORK_1;
const STEP_Y: usize = WORK_2;
const STEP_Z: usize = WORK_3;

/** A candidate must win by more than the rounding of those sums: this share of a squared distance, and this much. */
const SHARE: f32 = 2 * ROUNDING;
const MARGIN: f32 = 8 * ROUNDING;

/** Marks every cell as having no site, which the edges of the halo keep for good. */
export function clearSquares(): void {
  for (let cell: usize = 0; cell < 10 * Z; cell += X)
    v128.store(tile + cell, f32x4.splat(FAR * FAR), SQUARED);
}

/** Sets a cell's `STEP` planes for the sites in `source`, as seen from the place of `entry`. Returns the squared distance. */
// @inline
function measure(
  base: usize,
  table: usize,
  cell: usize,
  entry: usize,
  source: v128,
  slopeX: v128,
  slopeY: v128,
  slopeZ: v128,
  one: v128,
): v128 {
  const a = siteAt(table, i32x4.extract_lane(source, 0));
  const b = siteAt(table, i32x4.extract_lane(source, 1));
  const c = siteAt(table, i32x4.extract_lane(source, 2));
  const d = siteAt(table, i32x4.extract_lane(source, 3));
  const lowAB = zipLow(a, b);
  const lowCD = zipLow(c, d);
  const x = f32x4.sub(v128.load(base + load<u16>(entry, 2), PLACES), transposed0(lowAB, lowCD));
  const y = f32x4.sub(v128.load(base + load<u16>(entry, 4), PLACES), transposed1(lowAB, lowCD));
  const z = f32x4.sub(
    v128.load(base + load<u16>(entry, 6), PLACES),
    transposed0(zipHigh(a, b), zipHigh(c, d)),
  );
  v128.store(cell, f32x4.add(f32x4.mul(x, slopeX), one), STEP_X);
  v128.store(cell, f32x4.add(f32x4.mul(y, slopeY), one), STEP_Y);
  v128.store(cell, f32x4.add(f32x4.mul(z, slopeZ), one), STEP_Z);
  return squaredLength(x, y, z);
}

// @inline
function slopeOf(axis: usize): v128 {
  return f32x4.mul(v128.load(tile + 16 * axis, SIGNS), f32x4.splat(2));
}

/** A squared distance with the least gain that is passed on added, for a cell with this value. */
// @inline
function withTolerance(squared: v128, value: v128, tolerance: f32): v128 {
  const slack = f32x4.add(f32x4.mul(value, f32x4.splat(2 * tolerance)), f32x4.splat(4 * MARGIN));
  return f32x4.add(f32x4.mul(squared, f32x4.splat(1 + 2 * SHARE)), slack);
}

/**
 * Readies the halo behind the sweep on one axis. Its whole squared distance goes into the step on that axis, which every
 * sum with it has. The square itself is then 0, so that a sweep never turns for the halo's sake.
 */
function measureHalo(axis: i32): void {
  loadHalo(sources, SOURCE, 2 * axis);
  const base = tile;
  const table = sites;
  const back = stepAlong(axis);
  const plane = STEP_X + (STEP_Y - STEP_X) * axis;
  const slopeX = slopeOf(0);
  const slopeY = slopeOf(1);
  const slopeZ = slopeOf(2);
  const one = f32x4.splat(1);
  const first = base + FACES + 128 * ENTRY * axis;
  for (let entry = first; entry < first + 64 * ENTRY; entry += ENTRY) {
    const cell = base + load<u16>(entry) - back;
    v128.store(
      cell + plane,
      measure(base, table, cell, entry, v128.load(cell, SOURCE), slopeX, slopeY, slopeZ, one),
    );
    v128.store(cell, f32x4.splat(0), SQUARED);
  }
}

/** Tries the sites of the seven cells behind each cell. */
function sweepCells(tolerance: f32): void {
  const base = tile;
  const table = sites;
  const slopeX = slopeOf(0);
  const slopeY = slopeOf(1);
  const slopeZ = slopeOf(2);
  const one = f32x4.splat(1);
  let kept = i32x4.splat(512);
  let turnX = f32x4.splat(0);
  let turnY = turnX;
  let turnZ = turnX;
  for (let entry = base + ORDER; entry < base + ORDER + 512 * ENTRY; entry += ENTRY) {
    const cell = base + load<u16>(entry);
    const before = v128.load(cell, VALUE);
    const own = v128.load(cell, SOURCE);
    const held = f32x4.sub(f32x4.mul(f32x4.mul(before, before), f32x4.splat(1 - SHARE)), f32x4.splat(MARGIN));
    const x = f32x4.add(v128.load(cell, SQUARED - X), v128.load(cell, STEP_X - X));
    const y = f32x4.add(v128.load(cell, SQUARED - Y), v128.load(cell, STEP_Y - Y));
    const z = f32x4.add(v128.load(cell, SQUARED - Z), v128.load(cell, STEP_Z - Z));
    const xy = f32x4.add(
      f32x4.add(v128.load(cell, SQUARED - X - Y), v128.load(cell, STEP_X - X - Y)),
      v128.load(cell, STEP_Y - X - Y),
    );
    const yz = f32x4.add(
      f32x4.add(v128.load(cell, SQUARED - Y - Z), v128.load(cell, STEP_Y - Y - Z)),
      v128.load(cell, STEP_Z - Y - Z),
    );
    const zx = f32x4.add(
      f32x4.add(v128.load(cell, SQUARED - Z - X), v128.load(cell, STEP_Z - Z - X)),
      v128.load(cell, STEP_X - Z - X),
    );
    const xyz = f32x4.add(
      f32x4.add(v128.load(cell, SQUARED - X - Y - Z), v128.load(cell, STEP_X - X - Y - Z)),
      f32x4.add(v128.load(cell, STEP_Y - X - Y - Z), v128.load(cell, STEP_Z - X - Y - Z)),
    );
    // A knockout in three rounds. The cell's own site wins a tie.
    const ofOwn = v128.bitselect(v128.load(cell, SOURCE - X - Y - Z), own, f32x4.lt(xyz, held));
    const ofZ = v128.bitselect(v128.load(cell, SOURCE - X - Y), v128.load(cell, SOURCE - Z), f32x4.lt(xy, z));
    const ofY = v128.bitselect(v128.load(cell, SOURCE - Z - X), v128.load(cell, SOURCE - Y), f32x4.lt(zx, y));
    const ofX = v128.bitselect(v128.load(cell, SOURCE - Y - Z), v128.load(cell, SOURCE - X), f32x4.lt(yz, x));
    const bestOwn = f32x4.pmin(held, xyz);
    const bestZ = f32x4.pmin(z, xy);
    const bestY = f32x4.pmin(y, zx);
    const bestX = f32x4.pmin(x, yz);
    const source = v128.bitselect(
      v128.bitselect(ofX, ofY, f32x4.lt(bestX, bestY)),
      v128.bitselect(ofZ, ofOwn, f32x4.lt(bestZ, bestOwn)),
      f32x4.lt(f32x4.pmin(bestY, bestX), f32x4.pmin(bestOwn, bestZ)),
    );
    const squared = measure(base, table, cell, entry, source, slopeX, slopeY, slopeZ, one);
    const value = f32x4.sqrt(squared);
    v128.store(cell, source, SOURCE);
    v128.store(cell, squared, SQUARED);
    v128.store(cell, value, VALUE);
    kept = i32x4.add(kept, i32x4.eq(source, own));

    // A step back adds 2 less what a step ahead adds.
    const back = f32x4.add(withTolerance(squared, value, tolerance), f32x4.splat(2));
    turnX = v128.or(turnX, f32x4.lt(f32x4.sub(back, v128.load(cell, STEP_X)), v128.load(cell, SQUARED - X)));
    turnY = v128.or(turnY, f32x4.lt(f32x4.sub(back, v128.load(cell, STEP_Y)), v128.load(cell, SQUARED - Y)));
    turnZ = v128.or(turnZ, f32x4.lt(f32x4.sub(back, v128.load(cell, STEP_Z)), v128.load(cell, SQUARED - Z)));
  }
  v128.store(tile, kept, IMPROVED);
  v128.store(tile, turnBits(turnX, turnY, turnZ), TURN);
}

/** The lowest value that a node on a face would take from the halo's sites, to gain more than `tolerance`. */
function lowestFromHalo(face: i32, tolerance: f32): v128 {
  loadHalo(sources, SOURCE, face);
  const base = tile;
  const table = sites;
  const outward = face & 1 ? stepAlong(face >> 1) : 0 - stepAlong(face >> 1);
  const one = f32x4.splat(1);
  let lowest = f32x4.splat(FAR * FAR);
  const first = base + FACES + 64 * ENTRY * face;
  for (let entry = first; entry < first + 64 * ENTRY; entry += ENTRY) {
    const cell = base + load<u16>(entry);
    const squared = measure(
      base,
      table,
      cell + outward,
      entry,
      v128.load(cell + outward, SOURCE),
      one,
      one,
      one,
      one,
    );
    const value = v128.load(cell, VALUE);
    const loses = f32x4.ge(withTolerance(squared, value, tolerance), f32x4.mul(value, value));
    lowest = f32x4.pmin(lowest, v128.or(squared, loses));
  }
  return f32x4.sqrt(lowest);
}

/** Turns the lanes whose neighbour ahead on an axis has news, which a sweep does not look at, if that is of use. */
function hearAhead(axis: i32, tolerance: f32): void {
  const zero = i32x4.splat(0);
  const low = i32x4.splat(1 << (2 * axis));
  const high = i32x4.splat(2 << (2 * axis));
  const bit = i32x4.splat(1 << axis);
  const ahead = v128.bitselect(high, low, i32x4.eq(v128.and(v128.load(tile, REVERSED), bit), zero));
  const unheard = v128.load(tile, UNHEARD);
  let turns = i32x4.ne(v128.and(unheard, ahead), zero);
  if (v128.any_true(turns))
    turns = v128.and(turns, f32x4.lt(lowestFromHalo(2 * axis + 1, tolerance), f32x4.splat(FAR)));
  // A lane that turns has that neighbour behind it in the next sweep.
  v128.store(tile, v128.andnot(unheard, v128.or(low, high)), UNHEARD);
  v128.store(tile, v128.or(v128.load(tile, TURN), v128.and(turns, bit)), TURN);
}

/** Finds the lowest value on a face whose site would lower the halo across it. */
function offer(face: i32, tolerance: f32): v128 {
  loadHalo(values, VALUE, face);
  const base = tile;
  const isAhead = face & 1;
  const outward = isAhead ? stepAlong(face >> 1) : 0 - stepAlong(face >> 1);
  const plane = STEP_X + (STEP_Y - STEP_X) * (face >> 1);
  const sign = f32x4.splat(isAhead ? 1 : -1);
  const constant = f32x4.splat(isAhead ? 0 : 2);
  let lowest = f32x4.splat(FAR);
  const first = base + FACES + 64 * ENTRY * face;
  for (let entry = first; entry < first + 64 * ENTRY; entry += ENTRY) {
    const cell = base + load<u16>(entry);
    const value = v128.load(cell, VALUE);
    const step = f32x4.add(f32x4.mul(v128.load(cell + plane), sign), constant);
    const there = f32x4.add(withTolerance(v128.load(cell, SQUARED), value, tolerance), step);
    const across = v128.load(cell + outward, VALUE);
    lowest = f32x4.pmin(lowest, v128.or(value, f32x4.ge(there, f32x4.mul(across, across))));
  }
  return lowest;
}

/** Sweeps the tile's bricks once, and stores those that changed. A brick makes its offers when it has settled. */
export function sweepNearestPoint(tolerance: f32): void {
  placeCells();
  loadBricks(values, VALUE);
  loadBricks(sources, SOURCE);
  for (let axis = 0; axis < 3; axis++) measureHalo(axis);
  sweepCells(tolerance);
  for (let axis = 0; axis < 3; axis++) hearAhead(axis, tolerance);
  const settled = i32x4.eq(v128.load(tile, TURN), i32x4.splat(0));
  const far = f32x4.splat(FAR);
  for (let face = 0; face < 6; face++) {
    const lowest = v128.any_true(settled) ? offer(face, tolerance) : far;
    v128.store(tile + 16 * face, v128.bitselect(lowest, far, settled), OFFERS);
  }
  const changed = i32x4.bitmask(i32x4.gt_s(v128.load(tile, IMPROVED), i32x4.splat(0)));
  if (changed === 0) return;
  storeBricks(values, VALUE, changed);
  storeBricks(sources, SOURCE, changed);
}

/** Finds, on each face, the lowest value that a node would take to gain more than twice the tolerance. */
export function checkNearestPoint(tolerance: f32): void {
  placeCells();
  loadBricks(values, VALUE);
  for (let face = 0; face < 6; face++)
    v128.store(tile + 16 * face, lowestFromHalo(face, 2 * tolerance), OFFERS);
}
