import type { ByteSource } from '../../core/cloud.ts';
import { perAxis, type Box, type Vec3 } from '../../core/grid/grid.ts';
import { viewOf } from '../bytes/byte-reader.ts';
import type { LasHeader } from './header.ts';

/** A node of the octree that has points (COPC 1.0, the hierarchy record). */
interface OctreeNode {
  level: number;
  cell: Vec3;
  offset: number;
  bytes: number;
  points: number;
}

const INFO_BYTES = 160;
const ENTRY_BYTES = 32;
const MAX_ENTRIES = 1 << 20;
const MAX_PAGES = 1 << 14;
const MAX_LEVEL = 31;
/** Writers sort points into cubes before they round them to the scale. */
const MARGIN_STEPS = 2;
/** Chunks whose first point is compared with their cube. At a URL each costs a request. */
const WITNESSES = 8;

/**
 * The box that holds each chunk's points, by the chunk's offset in the file. Undefined unless the file is COPC
 * and its octree agrees with the rest of it. A read that fails is passed on.
 */
export async function copcChunkBoxes(
  source: ByteSource,
  header: LasHeader,
): Promise<Map<number, Box> | undefined> {
  const { copc } = header.records;
  if (!header.compressed || !copc || copc.length < INFO_BYTES) return undefined;
  const info = viewOf(copc);
  const half = info.getFloat64(24, true);
  const corner = perAxis((axis) => info.getFloat64(8 * axis, true) - half);
  if (![half, ...corner].every(Number.isFinite)) return undefined;
  const boxOf = ({ level, cell }: Pick<OctreeNode, 'level' | 'cell'>): Box => {
    const side = (2 * half) / 2 ** level;
    const margin = (axis: number): number => MARGIN_STEPS * Math.abs(header.scale[axis]);
    return {
      min: perAxis((axis) => corner[axis] + cell[axis] * side - margin(axis)),
      max: perAxis((axis) => corner[axis] + (cell[axis] + 1) * side + margin(axis)),
    };
  };
  // PDAL and LAStools put a point from outside the root into the nearest cube.
  if (!holds(boxOf({ level: 0, cell: [0, 0, 0] }), header.claimedBounds)) return undefined;

  const nodes = await readNodes(
    source,
    Number(info.getBigUint64(40, true)),
    Number(info.getBigUint64(48, true)),
  );
  if (!nodes || !areChunksOf(header, nodes)) return undefined;
  const below = nodes.filter(({ level }) => level > 0);
  if (isCrammed(below)) return undefined;
  for (const node of witnesses(below))
    if (!holds(boxOf(node), await firstPoint(source, header, node))) return undefined;
  return new Map(nodes.map((node) => [node.offset, boxOf(node)]));
}

/** The nodes of every page, in the order of their chunks. */
async function readNodes(
  source: ByteSource,
  rootOffset: number,
  rootBytes: number,
): Promise<OctreeNode[] | undefined> {
  const nodes: OctreeNode[] = [];
  const pages = new Map([[rootOffset, rootBytes]]);
  let entries = 0;
  for (const [start, length] of pages) {
    entries += length / ENTRY_BYTES;
    if (length < 0 || length % ENTRY_BYTES !== 0 || start + length > source.size) return undefined;
    if (entries > MAX_ENTRIES || pages.size > MAX_PAGES) return undefined;
    const page = viewOf(await source.read(start, length));
    for (let at = 0; at < length; at += ENTRY_BYTES) {
      const level = page.getInt32(at, true);
      const cell = perAxis((axis) => page.getInt32(at + 4 + 4 * axis, true));
      const offset = Number(page.getBigUint64(at + 16, true));
      const [bytes, points] = [page.getInt32(at + 24, true), page.getInt32(at + 28, true)];
      if (points === 0) continue;
      if (level < 0 || level > MAX_LEVEL || cell.some((i) => i < 0 || i >= 2 ** level)) return undefined;
      if (points > 0) nodes.push({ level, cell, offset, bytes, points });
      else if (points === -1 && !pages.has(offset)) pages.set(offset, bytes);
      else return undefined;
    }
  }
  return nodes.sort((a, b) => a.offset - b.offset);
}

/** Whether the nodes lie apart among the file's points, and have them all. */
function areChunksOf(
  { pointsStart, pointsEnd, recordLength, count }: LasHeader,
  nodes: OctreeNode[],
): boolean {
  let [end, total] = [pointsStart, 0];
  for (const { offset, bytes, points } of nodes) {
    if (offset < end || bytes < recordLength) return false;
    end = offset + bytes;
    total += points;
  }
  return end <= pointsEnd && total === count;
}

/**
 * Some versions of PDAL's writer give a small cloud a grid of one cell but call it level 1, which files every
 * point under the root's first child, wherever it lies. A true octree seldom looks the same.
 */
function isCrammed(below: OctreeNode[]): boolean {
  return below.length > 0 && below.every(({ level, cell }) => cell.every((i) => i < 2 ** (level - 1)));
}

/**
 * The nodes that would best expose a writer that divides some other box than the declared cube: those at either
 * end of each axis, where the two differ most, and the smallest.
 */
function witnesses(below: OctreeNode[]): Set<OctreeNode> {
  if (below.length <= WITNESSES) return new Set(below);
  const best = (score: (node: OctreeNode) => number): OctreeNode =>
    below.reduce((a, b) => (score(b) > score(a) ? b : a));
  return new Set([
    ...[0, 1, 2].flatMap((axis) => [
      best(({ level, cell }) => cell[axis] / 2 ** level),
      best(({ level, cell }) => -(cell[axis] + 1) / 2 ** level),
    ]),
    best(({ level }) => level),
    below[below.length >> 1],
  ]);
}

/** A chunk begins with one record that is not compressed. */
async function firstPoint(source: ByteSource, { scale, offset }: LasHeader, node: OctreeNode): Promise<Box> {
  const record = viewOf(await source.read(node.offset, 12));
  const point = perAxis((axis) => record.getInt32(4 * axis, true) * scale[axis] + offset[axis]);
  return { min: point, max: point };
}

function holds(outer: Box, inner: Box): boolean {
  return outer.min.every((low, axis) => low <= inner.min[axis] && inner.max[axis] <= outer.max[axis]);
}
