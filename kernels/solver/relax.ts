// Sweeps bricks until they settle. A lane that is done takes the next brick, and no lane's result depends on another's.
import {
  FAR,
  MAX_SWEEPS,
  UPDATE_GODUNOV,
  UPDATE_NEAREST_POINT,
  VISIT_IMPROVEMENTS,
  VISIT_OFFERS,
  VISIT_REASONS,
  VISIT_SETTLED,
  VISIT_SLOT,
  VISIT_SWEEPS,
  VISIT_WORDS,
  WAKE_WHOLE,
  WAS_REACHED,
} from '../build/constants';
import { BRICK_SHIFT, heldIn, neighbourOf, values } from './field';
import {
  claim,
  HELD,
  IMPROVED,
  IS_NEWS,
  laneWord,
  OFFERS,
  REVERSED,
  setLaneWord,
  TURN,
  UNHEARD,
  VISIT,
} from './lanes';
import { aimLane, tile } from './tile';
import { sweepNearestPoint } from './update-nearest-point';
import { EVEN, sweepUpwind, UNIT, WEIGHTED } from './update-upwind';

export function formOf(update: i32, wx: f32, wy: f32, wz: f32): i32 {
  return update === UPDATE_GODUNOV ? UNIT : wx === 1 && wy === 1 && wz === 1 ? EVEN : WEIGHTED;
}

/** The lowest value at the corners of the halo across a face. */
function lowestAcross(slot: i32, face: i32): f32 {
  const across = values + (usize(heldIn(neighbourOf(slot, face))) << BRICK_SHIFT);
  const axis = face >> 1;
  const at = across + (face & 1 ? 0 : 28 << (3 * axis));
  const u: usize = 28 << (3 * ((axis + 1) % 3));
  const v: usize = 28 << (3 * ((axis + 2) % 3));
  return min(min(load<f32>(at), load<f32>(at + u)), min(load<f32>(at + v), load<f32>(at + u + v)));
}

/** A first sweep runs away from the side that has news, or else from the lower one. */
function firstDirection(slot: i32, reasons: i32): i32 {
  let reversed = 0;
  for (let axis = 0; axis < 3; axis++) {
    const sides = (reasons >> (2 * axis)) & 3;
    if (sides === 2 || (sides !== 1 && lowestAcross(slot, 2 * axis + 1) < lowestAcross(slot, 2 * axis)))
      reversed |= 1 << axis;
  }
  return reversed;
}

function beginVisit(lane: i32, visit: usize): void {
  const slot = load<i32>(visit, 4 * VISIT_SLOT);
  const reasons = load<i32>(visit, 4 * VISIT_REASONS);
  store<i32>(visit, 0, 4 * VISIT_SWEEPS);
  store<i32>(visit, 0, 4 * VISIT_IMPROVEMENTS);
  for (let face = 0; face < 6; face++) store<f32>(visit + 4 * face, FAR, 4 * VISIT_OFFERS);
  setLaneWord(VISIT, lane, i32(visit));
  setLaneWord(HELD, lane, heldIn(slot));
  setLaneWord(REVERSED, lane, firstDirection(slot, reasons));
  setLaneWord(UNHEARD, lane, reasons & WAKE_WHOLE ? 63 : reasons & 63);
  setLaneWord(IS_NEWS, lane, (reasons & (WAKE_WHOLE | WAS_REACHED)) === WAS_REACHED ? 0 : -1);
}

/** Records what a sweep did in one lane, and turns it round or frees it. */
function endSweep(lane: i32, visit: usize): void {
  const reversed = laneWord(REVERSED, lane);
  for (let face = 0; face < 6; face++) {
    const at = visit + 4 * (VISIT_OFFERS + (face ^ ((reversed >> (face >> 1)) & 1)));
    store<f32>(at, min(load<f32>(at), load<f32>(tile + 16 * face + 4 * lane, OFFERS)));
  }
  const improved = laneWord(IMPROVED, lane);
  const turn = laneWord(TURN, lane);
  const sweeps = load<i32>(visit, 4 * VISIT_SWEEPS) + 1;
  store<i32>(visit, sweeps, 4 * VISIT_SWEEPS);
  store<i32>(visit, load<i32>(visit, 4 * VISIT_IMPROVEMENTS) + improved, 4 * VISIT_IMPROVEMENTS);
  store<i32>(visit, i32(turn === 0), 4 * VISIT_SETTLED);
  if (improved > 0) setLaneWord(HELD, lane, load<i32>(visit, 4 * VISIT_SLOT));
  setLaneWord(REVERSED, lane, reversed ^ turn);
  setLaneWord(IS_NEWS, lane, 0);
  if (turn === 0 || sweeps === MAX_SWEEPS) setLaneWord(VISIT, lane, 0);
}

/** Gives every free lane a brick, and sweeps all once. False when there was none. */
function step(visits: usize, update: i32, tolerance: f32, wx: f32, wy: f32, wz: f32): bool {
  for (let lane = 0; lane < 4; lane++) {
    if (laneWord(VISIT, lane) === 0) {
      const claimed = claim();
      if (claimed >= 0) beginVisit(lane, visits + 4 * VISIT_WORDS * claimed);
    }
    const visit = usize(laneWord(VISIT, lane));
    if (visit === 0) aimLane(lane, 0, 0, 0);
    else aimLane(lane, load<i32>(visit, 4 * VISIT_SLOT), laneWord(HELD, lane), laneWord(REVERSED, lane));
  }
  if (!v128.any_true(v128.load(tile, VISIT))) return false;
  if (update === UPDATE_NEAREST_POINT) sweepNearestPoint(tolerance);
  else sweepUpwind(formOf(update, wx, wy, wz), tolerance, wx, wy, wz);
  for (let lane = 0; lane < 4; lane++) {
    const visit = usize(laneWord(VISIT, lane));
    if (visit !== 0) endSweep(lane, visit);
  }
  return true;
}

export function relax(visits: usize, update: i32, tolerance: f32, wx: f32, wy: f32, wz: f32): void {
  while (step(visits, update, tolerance, wx, wy, wz));
}
