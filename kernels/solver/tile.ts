/*
 * A tile is four bricks, one to a lane, each with a halo of one node: 10³ cells of one vector in each plane.
 * A brick is mirrored as it comes in, so that a sweep always runs up x, y and z, whatever its direction in the
 * grid. The tile's faces are numbered as a brick's are, so the even ones lie behind the sweep.
 */
import { FAR, NO_SOURCE } from '../build/constants';
import { transposed0, transposed1, zipHigh, zipLow } from '../vectors';
import { BRICK_SHIFT, cornerOf, heldIn, neighbourOf } from './field';

/** Bytes from a cell to the next. */
export const X: usize = 16;
export const Y: usize = 160;
export const Z: usize = 1600;

/** Where each plane starts. There is room before the first to look two cells back, and none aliases another in the cache. */
const PLANE: usize = 16384 + 576;
export const VALUE: usize = 2 * Z;
export const SOURCE: usize = VALUE + PLANE;
/** These four belong to the update. */
export const WORK_0: usize = SOURCE + PLANE;
export const WORK_1: usize = WORK_0 + PLANE;
export const WORK_2: usize = WORK_1 + PLANE;
export const WORK_3: usize = WORK_2 + PLANE;

/** A cell in a list is four u16: its offset, and those of its x, y and z among the `PLACES`. */
export const ENTRY: usize = 8;
/** The 512 inner cells in the order of a sweep. */
export const ORDER: usize = WORK_3 + PLANE;
/** The 64 inner cells on each face. */
export const FACES: usize = ORDER + 512 * ENTRY;
/** For each axis, the places in the grid of its eight inner cells. */
export const PLACES: usize = FACES + 384 * ENTRY;
/** For each axis, -1 in the lanes that are mirrored and 1 in the others. */
export const SIGNS: usize = PLACES + 24 * 16;
/** For each face, and then for the brick itself: the offset of its nodes, with the bits that mirror an offset. */
const BASES: usize = SIGNS + 3 * 16;
const OWN: i32 = 6;
/** The offset at which each lane's brick is stored. */
const TARGETS: usize = BASES + 7 * 16;
/** Vectors for the caller. */
export const STATE: usize = TARGETS + 16;
/** A brick's room for the lanes that store nothing, at the tile's aligned end. */
const SPARE: usize = 131072 - 2048;

export let tile: usize = 0;

// @inline
export function stepAlong(axis: i32): usize {
  return axis === 0 ? X : axis === 1 ? Y : Z;
}

function writeEntry(at: usize, x: i32, y: i32, z: i32): void {
  store<u16>(at, u16((x + 1) * X + (y + 1) * Y + (z + 1) * Z));
  store<u16>(at, u16(16 * x), 2);
  store<u16>(at, u16(16 * (8 + y)), 4);
  store<u16>(at, u16(16 * (16 + z)), 6);
}

/** Takes `TILE_BYTES` for this thread's tile. */
export function bindTile(at: usize): void {
  tile = at;
  memory.fill(tile, 0, SPARE);
  for (let cell: usize = 0; cell < 10 * Z; cell += X) {
    v128.store(tile + cell, f32x4.splat(FAR), VALUE);
    v128.store(tile + cell, i32x4.splat(NO_SOURCE), SOURCE);
  }
  // Cells of one rank do not depend on each other, so the processor overlaps them; and few layers are in use at once.
  let entry = tile + ORDER;
  for (let rank = 0; rank <= 14 + 7 * 8; rank++)
    for (let z = 0; z < 8; z++)
      for (let y = 0; y < 8; y++) {
        const x = rank - y - 8 * z;
        if (x < 0 || x > 7) continue;
        writeEntry(entry, x, y, z);
        entry += ENTRY;
      }
  for (let i = 0; i < 384; i++) {
    const axis = i >> 7;
    const side = ((i >> 6) & 1) * 7;
    const u = i & 7;
    const v = (i >> 3) & 7;
    writeEntry(
      tile + FACES + ENTRY * i,
      axis === 0 ? side : u,
      axis === 1 ? side : axis === 0 ? u : v,
      axis === 2 ? side : v,
    );
  }
}

/** Aims a lane at a brick, whose nodes are in slot `held`. Bit k of `reversed` mirrors axis k. */
export function aimLane(lane: i32, slot: i32, held: i32, reversed: i32): void {
  const at = tile + 4 * lane;
  const mirror = (reversed & 1) * 28 + (reversed & 2) * 112 + (reversed & 4) * 448;
  for (let face = 0; face < 6; face++) {
    const neighbour = neighbourOf(slot, face ^ ((reversed >> (face >> 1)) & 1));
    store<i32>(at + 16 * face, (heldIn(neighbour) << i32(BRICK_SHIFT)) | mirror, BASES);
  }
  store<i32>(at + 16 * OWN, (held << i32(BRICK_SHIFT)) | mirror, BASES);
  store<i32>(at, (slot << i32(BRICK_SHIFT)) | mirror, TARGETS);
  for (let axis = 0; axis < 3; axis++) {
    const isMirrored = (reversed >> axis) & 1;
    store<f32>(at + 16 * axis, isMirrored ? -1 : 1, SIGNS);
    store<f32>(at + 128 * axis, f32(cornerOf(slot, axis) + 7 * isMirrored), PLACES);
  }
}

/** Completes the `PLACES`, once every lane is aimed. */
export function placeCells(): void {
  for (let axis: usize = 0; axis < 3; axis++) {
    const sign = v128.load(tile + 16 * axis, SIGNS);
    const end = tile + 128 * axis + 112;
    for (let at = tile + 128 * axis; at < end; at += 16)
      v128.store(at, f32x4.add(v128.load(at, PLACES), sign), PLACES + 16);
  }
}

/** Four nodes along x from each of four bricks become four cells. `mirrored` lanes take theirs in reverse. */
// @inline
function loadQuad(a: v128, b: v128, c: v128, d: v128, mirrored: v128, to: usize): void {
  const lowAB = zipLow(a, b);
  const lowCD = zipLow(c, d);
  const highAB = zipHigh(a, b);
  const highCD = zipHigh(c, d);
  const first = transposed0(lowAB, lowCD);
  const second = transposed1(lowAB, lowCD);
  const third = transposed0(highAB, highCD);
  const fourth = transposed1(highAB, highCD);
  const outer = v128.and(v128.xor(first, fourth), mirrored);
  const inner = v128.and(v128.xor(second, third), mirrored);
  v128.store(to, v128.xor(first, outer));
  v128.store(to, v128.xor(second, inner), X);
  v128.store(to, v128.xor(third, inner), 2 * X);
  v128.store(to, v128.xor(fourth, outer), 3 * X);
}

/** Loads eight rows along x. `node` is the first one's offset in its brick before mirroring. */
function loadRows(array: usize, side: i32, node: usize, nodeStep: usize, to: usize, step: usize): void {
  const bases = tile + 16 * side;
  const a = array + (load<usize>(bases, BASES) & ~12);
  const b = array + (load<usize>(bases, BASES + 4) & ~12);
  const c = array + (load<usize>(bases, BASES + 8) & ~12);
  const d = array + (load<usize>(bases, BASES + 12) & ~12);
  const mirrored = i32x4.shr_s(v128.load(tile, SIGNS), 31);
  for (let row = 0; row < 8; row++) {
    loadQuad(
      v128.load(a ^ node),
      v128.load(b ^ node),
      v128.load(c ^ node),
      v128.load(d ^ node),
      mirrored,
      to,
    );
    const next = node + 16;
    loadQuad(
      v128.load(a ^ next),
      v128.load(b ^ next),
      v128.load(c ^ next),
      v128.load(d ^ next),
      mirrored,
      to + 4 * X,
    );
    node += nodeStep;
    to += step;
  }
}

function loadColumns(array: usize, face: i32, node: usize, to: usize): void {
  const bases = tile + 16 * face;
  const a = array + load<usize>(bases, BASES);
  const b = array + load<usize>(bases, BASES + 4);
  const c = array + load<usize>(bases, BASES + 8);
  const d = array + load<usize>(bases, BASES + 12);
  for (let z = 0; z < 8; z++, to += 2 * Y)
    for (let y = 0; y < 8; y++, node += 32, to += Y) {
      const two = v128.load_lane<i32>(b ^ node, v128.load32_zero(a ^ node), 1);
      v128.store(to, v128.load_lane<i32>(d ^ node, v128.load_lane<i32>(c ^ node, two, 2), 3));
    }
}

/** Loads the field's values or sources into a plane's inner cells. */
export function loadBricks(array: usize, plane: usize): void {
  for (let z: usize = 0; z < 8; z++) loadRows(array, OWN, 256 * z, 32, tile + plane + X + Y + Z * (z + 1), Y);
}

/** The same for the halo on one face. */
export function loadHalo(array: usize, plane: usize, face: i32): void {
  const node: usize = face & 1 ? 0 : 7;
  const cell: usize = face & 1 ? 9 : 0;
  if (face < 2) loadColumns(array, face, 4 * node, tile + plane + X * cell + Y + Z);
  else if (face < 4) loadRows(array, face, 32 * node, 256, tile + plane + X + Y * cell + Z, Z);
  else loadRows(array, face, 256 * node, 32, tile + plane + X + Y + Z * cell, Y);
}

// @inline
function targetOf(array: usize, lanes: i32, lane: i32): usize {
  return (lanes >> lane) & 1 ? array + (load<usize>(tile + 4 * lane, TARGETS) & ~12) : tile + SPARE;
}

/** Stores a plane's inner cells, for the bricks whose bits are set in `lanes`. */
export function storeBricks(array: usize, plane: usize, lanes: i32): void {
  const a = targetOf(array, lanes, 0);
  const b = targetOf(array, lanes, 1);
  const c = targetOf(array, lanes, 2);
  const d = targetOf(array, lanes, 3);
  const mirrored = i32x4.shr_s(v128.load(tile, SIGNS), 31);
  let from = tile + plane + X + Y + Z;
  for (let node: usize = 0; node < 2048; from += 2 * Y)
    for (let quad = 0; quad < 16; quad++, node += 16) {
      let first = v128.load(from);
      let second = v128.load(from, X);
      let third = v128.load(from, 2 * X);
      let fourth = v128.load(from, 3 * X);
      from += 4 * X + 2 * X * (quad & 1);
      const outer = v128.and(v128.xor(first, fourth), mirrored);
      const inner = v128.and(v128.xor(second, third), mirrored);
      first = v128.xor(first, outer);
      second = v128.xor(second, inner);
      third = v128.xor(third, inner);
      fourth = v128.xor(fourth, outer);
      const low01 = zipLow(first, second);
      const low23 = zipLow(third, fourth);
      const high01 = zipHigh(first, second);
      const high23 = zipHigh(third, fourth);
      v128.store(a ^ node, transposed0(low01, low23));
      v128.store(b ^ node, transposed1(low01, low23));
      v128.store(c ^ node, transposed0(high01, high23));
      v128.store(d ^ node, transposed1(high01, high23));
    }
}
