import type { Field, Vec3 } from '../../index.ts';

/** Reads "x, y, z". With `flat`, z may be left out, and is then 0. */
export function parsePlace(text: string, flat: boolean = false): Vec3 | undefined {
  const parts = text
    .replaceAll('−', '-')
    .split(/[\s,;()]+/)
    .filter(Boolean)
    .map(Number);
  if (flat && parts.length === 2) parts.push(0);
  return parts.length === 3 && parts.every(Number.isFinite) ? (parts as Vec3) : undefined;
}

/** A place as `parsePlace` reads it. */
export function describePlace(place: ArrayLike<number>, decimals: number): string {
  return Array.from(place, (part) => Number(part.toFixed(decimals))).join(', ');
}

export function lengthBetween(a: Vec3, b: Vec3): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

const SIGNS = [0, 1, -1];

/** Unit vectors towards a node's 26 neighbours. */
const DIRECTIONS = SIGNS.flatMap((x) => SIGNS.flatMap((y) => SIGNS.map((z) => [x, y, z])))
  .slice(1)
  .map((way) => way.map((part) => part / Math.hypot(...way)));

/** In voxels. A route measures to the points themselves, which can be a little nearer than the field says. */
const SPARE = 0.4;
const SHORTEST_STEP = 0.1;

/** A corner of three walls needs √3 clearances. Any further would no longer be the place that was meant. */
const FURTHEST_CLEARANCES = 2;

/**
 * Walks up a distance field until a place keeps the clearance, or no more room is near. A place outside the grid stays.
 * No step is longer than the distance to the scan, so a place keeps to its side of a wall.
 */
export async function moveClear(
  field: Pick<Field, 'grid' | 'sample'>,
  start: Vec3,
  clearance: number,
): Promise<Vec3> {
  const voxel = field.grid.spacing[0];
  const wanted = clearance + SPARE * voxel;
  const shortest = SHORTEST_STEP * voxel;
  let place = start;
  let [room] = await field.sample(start);
  let longest = Infinity;
  while (room < wanted && longest >= shortest) {
    const step = Math.max(shortest, Math.min(wanted - room, room, longest));
    const tried = DIRECTIONS.map((way) => place.map((part, axis) => part + step * way[axis]) as Vec3).filter(
      (next) => lengthBetween(start, next) <= FURTHEST_CLEARANCES * wanted,
    );
    const rooms = await field.sample(tried.flat());
    const most = Math.max(...rooms.filter((value) => value > room));
    if (most > room) [place, room] = [tried[rooms.indexOf(most)], most];
    else longest = step / 2;
  }
  return place;
}
