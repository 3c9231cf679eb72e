import { BRICK_STAMP, BRICK_WORDS, HEADER_WORDS, LINK_POSITION, LINK_WORDS } from '../build/constants';
import { addFarSite } from '../vectors';

/** A brick's values, or its sources, take 2 to the power of this many bytes. Both arrays are aligned to that. */
export const BRICK_SHIFT: usize = 11;

// The field that this thread works on.
export let values: usize = 0;
export let sources: usize = 0;
export let sites: usize = 0;
let links: usize = 0;
let schedule: usize = 0;

export function bindField(
  valuesAt: usize,
  sourcesAt: usize,
  sitesAt: usize,
  linksAt: usize,
  scheduleAt: usize,
): void {
  values = valuesAt;
  sources = sourcesAt;
  sites = sitesAt;
  links = linksAt;
  schedule = scheduleAt;
  addFarSite(sites);
}

// @inline
export function neighbourOf(slot: i32, face: i32): i32 {
  return load<i32>(links + 4 * (slot * LINK_WORDS + face));
}

/** The place in the grid of a brick's node 0. */
// @inline
export function cornerOf(slot: i32, axis: i32): i32 {
  return 8 * load<i32>(links + 4 * (slot * LINK_WORDS + LINK_POSITION + axis));
}

/** The slot that holds a brick's nodes: the void slot while nothing has reached it. */
// @inline
export function heldIn(slot: i32): i32 {
  return load<i32>(schedule + 4 * (HEADER_WORDS + slot * BRICK_WORDS + BRICK_STAMP)) === 0 ? 0 : slot;
}
