// Halves a box of nodes until its list of candidates is short, and then tries each at every node.
import { FAR, LONG_LIST, NO_SOURCE } from '../build/constants';
import { squaredLength } from '../vectors';
import {
  after,
  filterList,
  indices,
  measureSpread,
  pad,
  spreadX,
  spreadY,
  spreadZ,
  xs,
  ys,
  zs,
} from './filter';

/** A box is not split if it has at most this many nodes, or this many candidates. */
const SMALL_BOX = 16;
const SHORT_LIST: usize = 8;

// The outermost box, and where its nodes go: brick after brick, x fastest.
let origin = i32x4.splat(0);
let strides = i32x4.splat(0);
let values: usize = 0;
let sources: usize = 0;
let limit: f32 = 0;

/** The offset of a node, given its place in the outermost box. */
// @inline
function offsetOf(place: v128): usize {
  const parts = i32x4.add(
    i32x4.mul(i32x4.shr_s(place, 3), strides),
    i32x4.mul(v128.and(place, i32x4.splat(7)), i32x4(4, 32, 256, 0)),
  );
  return i32x4.extract_lane(parts, 0) + i32x4.extract_lane(parts, 1) + i32x4.extract_lane(parts, 2);
}

// @inline
function scatter(base: usize, offsets: v128, squared: v128, found: v128): void {
  const value = values + base;
  const source = sources + base;
  const a = i32x4.extract_lane(offsets, 0);
  const b = i32x4.extract_lane(offsets, 1);
  const c = i32x4.extract_lane(offsets, 2);
  const d = i32x4.extract_lane(offsets, 3);
  v128.store_lane<i32>(value + a, squared, 0);
  v128.store_lane<i32>(value + b, squared, 1);
  v128.store_lane<i32>(value + c, squared, 2);
  v128.store_lane<i32>(value + d, squared, 3);
  v128.store_lane<i32>(source + a, found, 0);
  v128.store_lane<i32>(source + b, found, 1);
  v128.store_lane<i32>(source + c, found, 2);
  v128.store_lane<i32>(source + d, found, 3);
}

/** Tries every candidate at every node, eight nodes at a time. Each side is a power of two, or whole bricks. */
function tryAll(first: usize, end: usize, low: v128, size: v128): void {
  const nx = i32x4.extract_lane(size, 0);
  const ny = i32x4.extract_lane(size, 1);
  const nz = i32x4.extract_lane(size, 2);
  const bitsX = min(3, ctz(nx));
  const bitsY = min(3 - bitsX, ctz(ny));
  const bitsZ = 3 - bitsX - bitsY;
  const lanes = i32x4(0, 1, 2, 3);
  const laneX = v128.and(lanes, i32x4.splat((1 << bitsX) - 1));
  const laneY = v128.and(i32x4.shr_s(lanes, bitsX), i32x4.splat((1 << bitsY) - 1));
  const laneZ = i32x4.shr_s(lanes, bitsX + bitsY);
  const offsets = i32x4.add(i32x4.add(i32x4.shl(laneX, 2), i32x4.shl(laneY, 5)), i32x4.shl(laneZ, 8));
  // From the first four nodes to the second.
  const overX = 4 & ((1 << bitsX) - 1);
  const overY = (4 >> bitsX) & ((1 << bitsY) - 1);
  const overZ = 4 >> (bitsX + bitsY);
  const corner = i32x4.add(low, origin);
  const x = xs;
  const y = ys;
  const z = zs;
  const index = indices;
  for (let k = 0; k < nz; k += 1 << bitsZ) {
    const z0 = f32x4.convert_i32x4_s(i32x4.add(laneZ, i32x4.splat(i32x4.extract_lane(corner, 2) + k)));
    const z1 = f32x4.add(z0, f32x4.splat(f32(overZ)));
    for (let j = 0; j < ny; j += 1 << bitsY) {
      const y0 = f32x4.convert_i32x4_s(i32x4.add(laneY, i32x4.splat(i32x4.extract_lane(corner, 1) + j)));
      const y1 = f32x4.add(y0, f32x4.splat(f32(overY)));
      for (let i = 0; i < nx; i += 1 << bitsX) {
        const x0 = f32x4.convert_i32x4_s(i32x4.add(laneX, i32x4.splat(i32x4.extract_lane(corner, 0) + i)));
        const x1 = f32x4.add(x0, f32x4.splat(f32(overX)));
        let least0 = f32x4.splat(FAR * FAR);
        let least1 = least0;
        let found0 = i32x4.splat(NO_SOURCE);
        let found1 = found0;
        for (let at = first; at < end; at += 4) {
          const px = v128.load32_splat(x + at);
          const py = v128.load32_splat(y + at);
          const pz = v128.load32_splat(z + at);
          const source = v128.load32_splat(index + at);
          const squared0 = squaredLength(f32x4.sub(x0, px), f32x4.sub(y0, py), f32x4.sub(z0, pz));
          const squared1 = squaredLength(f32x4.sub(x1, px), f32x4.sub(y1, py), f32x4.sub(z1, pz));
          // Indices rise along a list, so the larger is the later winner. A loser's is all ones.
          found0 = i32x4.max_s(found0, v128.or(source, f32x4.le(least0, squared0)));
          found1 = i32x4.max_s(found1, v128.or(source, f32x4.le(least1, squared1)));
          least0 = f32x4.pmin(least0, squared0);
          least1 = f32x4.pmin(least1, squared1);
        }
        const base = offsetOf(i32x4.add(low, i32x4(i, j, k, 0)));
        if (bitsX >= 2) {
          const second = base + 4 * overX + 32 * overY + 256 * overZ;
          v128.store(values + base, least0);
          v128.store(sources + base, found0);
          v128.store(values + second, least1);
          v128.store(sources + second, found1);
        } else {
          scatter(base, offsets, least0, found0);
          scatter(base + 32 * overY + 256 * overZ, offsets, least1, found1);
        }
      }
    }
  }
}

// @inline
function filterFor(first: usize, end: usize, to: usize, corner: v128, size: v128, most: f32): usize {
  const half = f32x4.mul(f32x4.convert_i32x4_s(i32x4.sub(size, i32x4.splat(1))), f32x4.splat(0.5));
  return filterList(first, end, to, f32x4.add(f32x4.convert_i32x4_s(corner), half), half, most);
}

function descend(parentFirst: usize, parentEnd: usize, low: v128, size: v128): void {
  let first = after(parentEnd);
  let end = filterFor(parentFirst, parentEnd, first, i32x4.add(low, origin), size, limit);
  const count = (end - first) >> 2;
  const nodes = i32x4.extract_lane(size, 0) * i32x4.extract_lane(size, 1) * i32x4.extract_lane(size, 2);
  if (count <= SHORT_LIST || nodes <= SMALL_BOX) {
    tryAll(first, end, low, size);
    return;
  }
  measureSpread(first, end, size);
  if (count > usize(LONG_LIST) && 16 * count > 3 * (parentEnd - parentFirst)) {
    first = parentFirst;
    end = parentEnd;
  }
  // A side of one node has no spread. The sizes settle a tie at 0.
  const spreads = v128.or(
    f32x4(spreadX, spreadY, spreadZ, 0),
    v128.and(i32x4.gt_s(size, i32x4.splat(1)), i32x4.splat(1)),
  );
  const x = i32x4.extract_lane(spreads, 0);
  const y = i32x4.extract_lane(spreads, 1);
  const z = i32x4.extract_lane(spreads, 2);
  const axis = i32x4.eq(i32x4(0, 1, 2, 3), i32x4.splat(z >= x && z >= y ? 2 : y >= x ? 1 : 0));
  const halves = v128.bitselect(
    i32x4.shl(i32x4.shr_s(size, 4), 3),
    i32x4.shr_s(size, 1),
    i32x4.gt_s(size, i32x4.splat(8)),
  );
  const cut = v128.and(halves, axis);
  descend(first, end, low, v128.bitselect(halves, size, axis));
  descend(first, end, i32x4.add(low, cut), i32x4.sub(size, cut));
}

export function filter(
  first: usize,
  count: usize,
  to: usize,
  x: i32,
  y: i32,
  z: i32,
  nx: i32,
  ny: i32,
  nz: i32,
  most: f32,
): i32 {
  const end: usize = 4 * (first + count);
  pad(end);
  const size = i32x4(nx, ny, nz, 1);
  const keptEnd = filterFor(4 * first, end, 4 * to, i32x4(x, y, z, 0), size, most);
  measureSpread(4 * to, keptEnd, size);
  return i32(keptEnd / 4 - to);
}

export function solveBox(
  count: usize,
  x: i32,
  y: i32,
  z: i32,
  nx: i32,
  ny: i32,
  nz: i32,
  most: f32,
  valuesAt: usize,
  sourcesAt: usize,
): void {
  origin = i32x4(x, y, z, 0);
  strides = i32x4(2048, 256 * nx, 32 * nx * ny, 0);
  values = valuesAt;
  sources = sourcesAt;
  limit = most;
  pad(4 * count);
  descend(0, 4 * count, i32x4.splat(0), i32x4(nx, ny, nz, 1));
  for (let at: usize = 0; at < usize(4 * nx * ny * nz); at += 16) {
    const value = f32x4.sqrt(v128.load(valuesAt + at));
    const isBeyond = f32x4.gt(value, f32x4.splat(most));
    v128.store(valuesAt + at, v128.bitselect(f32x4.splat(FAR), value, isBeyond));
    v128.store(sourcesAt + at, v128.or(v128.load(sourcesAt + at), isBeyond));
  }
}
