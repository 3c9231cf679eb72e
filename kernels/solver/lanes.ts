// What is known about the visit in each lane of the tile. Each of these is a vector.
import { STATE, tile } from './tile';

/** The address of the lane's entry in the list, or 0 if it has none. */
export const VISIT: usize = STATE;
/** The slot that holds the brick's nodes. */
export const HELD: usize = VISIT + 16;
/** Bit k: the sweep runs down axis k. */
export const REVERSED: usize = HELD + 16;
/** Bit f: the neighbour across the brick's face f has news that no sweep has looked at. */
export const UNHEARD: usize = REVERSED + 16;
/** All ones if the brick's nodes are news to its neighbours even where they do not change. */
export const IS_NEWS: usize = UNHEARD + 16;
/** From a sweep: the nodes that it lowered. */
export const IMPROVED: usize = IS_NEWS + 16;
/** From a sweep, bit k: a node that it had passed could be lowered from ahead on axis k. */
export const TURN: usize = IMPROVED + 16;
/** From a sweep or a check: the lowest value found for each face of the tile, or `FAR`. */
export const OFFERS: usize = TURN + 16;

/** Takes the next entry of the list for this thread, and gives its number. Negative when none is left. */
export declare function claim(): i32;

// @inline
export function turnBits(x: v128, y: v128, z: v128): v128 {
  return v128.or(
    v128.or(v128.and(x, i32x4.splat(1)), v128.and(y, i32x4.splat(2))),
    v128.and(z, i32x4.splat(4)),
  );
}

// @inline
export function laneWord(vector: usize, lane: i32): i32 {
  return load<i32>(tile + vector + 4 * lane);
}

// @inline
export function setLaneWord(vector: usize, lane: i32, word: i32): void {
  store<i32>(tile + vector + 4 * lane, word);
}
