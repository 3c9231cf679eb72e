// Narrows a list of candidates to those that can be the nearest at some node of a box.
import { FAR, ROUNDING } from '../build/constants';
import { lowestLane, squaredLength, sumOfLanes, writeCompactions } from '../vectors';

/** The stack of lists: four arrays of the same length, with the x, y, z and index of each candidate. */
export let xs: usize = 0;
export let ys: usize = 0;
export let zs: usize = 0;
export let indices: usize = 0;
let compactions: usize = 0;
/** The candidate that the last list was filtered against. */
let reference: usize = 0;

/** For each axis, how much the kept candidates would gain by a split across it. */
export let spreadX: f32 = 0;
export let spreadY: f32 = 0;
export let spreadZ: f32 = 0;

export function bindCandidates(stack: usize, capacity: usize, scratch: usize): void {
  xs = stack;
  ys = xs + 4 * capacity;
  zs = ys + 4 * capacity;
  indices = zs + 4 * capacity;
  compactions = scratch;
  writeCompactions(compactions);
}

/** The offset of the candidate nearest to a place. Any will do for the filter, so a long list is only sampled. */
// @inline
function nearestTo(cx: v128, cy: v128, cz: v128, first: usize, end: usize): usize {
  const x = xs;
  const y = ys;
  const z = zs;
  let least = f32x4.splat(Infinity);
  let found = i32x4.splat(i32(first));
  const step: usize = 16 + (((end - first) >> 8) & ~63);
  for (let at = first; at < end; at += step) {
    const squared = squaredLength(
      f32x4.sub(v128.load(x + at), cx),
      f32x4.sub(v128.load(y + at), cy),
      f32x4.sub(v128.load(z + at), cz),
    );
    found = i32x4.max_s(found, v128.and(i32x4.splat(i32(at)), f32x4.lt(squared, least)));
    least = f32x4.pmin(least, squared);
  }
  const offsets = v128.and(i32x4.add(found, i32x4(0, 4, 8, 12)), f32x4.eq(least, lowestLane(least)));
  const pairs = i32x4.max_s(offsets, i32x4.shuffle(offsets, offsets, 2, 3, 0, 1));
  return max(i32x4.extract_lane(pairs, 0), i32x4.extract_lane(pairs, 1));
}

/** Fills a list's last vector with candidates that are far from everything. */
// @inline
export function pad(end: usize): void {
  const zero = f32x4.splat(0);
  v128.store(xs + end, f32x4.splat(FAR));
  v128.store(ys + end, zero);
  v128.store(zs + end, zero);
}

/** Where the list after one that ends at this offset may start. */
// @inline
export function after(end: usize): usize {
  return (end + 15) & ~15;
}

/**
 * Filters the padded list between two offsets, for the box with this centre and half extent, to a padded list from
 * offset `to`. Returns that one's end.
 */
export function filterList(first: usize, end: usize, to: usize, centre: v128, half: v128, limit: f32): usize {
  const x = xs;
  const y = ys;
  const z = zs;
  const index = indices;
  const table = compactions;
  const cx = f32x4.shuffle(centre, centre, 0, 0, 0, 0);
  const cy = f32x4.shuffle(centre, centre, 1, 1, 1, 1);
  const cz = f32x4.shuffle(centre, centre, 2, 2, 2, 2);
  const nearest = nearestTo(cx, cy, cz, first, end);
  const nx = v128.load32_splat(x + nearest);
  const ny = v128.load32_splat(y + nearest);
  const nz = v128.load32_splat(z + nearest);
  const sides = f32x4.add(half, half);
  const hx = f32x4.shuffle(sides, sides, 0, 0, 0, 0);
  const hy = f32x4.shuffle(sides, sides, 1, 1, 1, 1);
  const hz = f32x4.shuffle(sides, sides, 2, 2, 2, 2);
  const least = squaredLength(f32x4.sub(nx, cx), f32x4.sub(ny, cy), f32x4.sub(nz, cz));
  const diagonal = squaredLength(hx, hy, hz);
  // The margin keeps whatever could win by rounding, so the result does not depend on the boxes.
  const bound = f32x4.add(least, f32x4.mul(f32x4.add(least, diagonal), f32x4.splat(4 * ROUNDING)));
  const reach = f32x4.add(
    f32x4.splat(limit * (1 + 4 * ROUNDING)),
    f32x4.mul(f32x4.sqrt(diagonal), f32x4.splat(0.501)),
  );
  const furthest = f32x4.pmin(f32x4.mul(reach, reach), f32x4.splat(0.25 * FAR * FAR));
  for (let at = first; at < end; at += 16) {
    const px = v128.load(x + at);
    const py = v128.load(y + at);
    const pz = v128.load(z + at);
    const squared = squaredLength(f32x4.sub(px, cx), f32x4.sub(py, cy), f32x4.sub(pz, cz));
    const gainX = f32x4.mul(hx, f32x4.abs(f32x4.sub(px, nx)));
    const gainY = f32x4.mul(hy, f32x4.abs(f32x4.sub(py, ny)));
    const gainZ = f32x4.mul(hz, f32x4.abs(f32x4.sub(pz, nz)));
    const keeps = f32x4.le(
      squared,
      f32x4.pmin(furthest, f32x4.add(f32x4.add(bound, gainX), f32x4.add(gainY, gainZ))),
    );
    const mask = i32x4.bitmask(keeps);
    const order = v128.load(table + 16 * mask);
    v128.store(x + to, i8x16.swizzle(px, order));
    v128.store(y + to, i8x16.swizzle(py, order));
    v128.store(z + to, i8x16.swizzle(pz, order));
    v128.store(index + to, i8x16.swizzle(v128.load(index + at), order));
    to += 4 * popcnt(mask);
  }
  pad(to);
  reference = nearest;
  return to;
}

/** Sets the spreads of the list that was filtered last, from a sample of it. */
export function measureSpread(first: usize, end: usize, size: v128): void {
  const nx = v128.load32_splat(xs + reference);
  const ny = v128.load32_splat(ys + reference);
  const nz = v128.load32_splat(zs + reference);
  let sumX = f32x4.splat(0);
  let sumY = sumX;
  let sumZ = sumX;
  const step: usize = 16 + (((end - first) >> 5) & ~15);
  for (let at = first; at + 16 <= end; at += step) {
    sumX = f32x4.add(sumX, f32x4.abs(f32x4.sub(v128.load(xs + at), nx)));
    sumY = f32x4.add(sumY, f32x4.abs(f32x4.sub(v128.load(ys + at), ny)));
    sumZ = f32x4.add(sumZ, f32x4.abs(f32x4.sub(v128.load(zs + at), nz)));
  }
  spreadX = sumOfLanes(sumX) * f32(i32x4.extract_lane(size, 0) - 1);
  spreadY = sumOfLanes(sumY) * f32(i32x4.extract_lane(size, 1) - 1);
  spreadZ = sumOfLanes(sumZ) * f32(i32x4.extract_lane(size, 2) - 1);
}
