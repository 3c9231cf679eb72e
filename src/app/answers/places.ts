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

type Sampled = Pick<Field, 'grid' | 'sample'>;

/** Of the allowed places one step away, the one that is furthest from the scan. */
async function roomiestStep(
  field: Sampled,
  from: Vec3,
  step: number,
  isAllowed: (place: Vec3) => boolean,
): Promise<{ place: Vec3; room: number } | undefined> {
  const tried = DIRECTIONS.map((way) => from.map((part, axis) => part + step * way[axis]) as Vec3).filter(
    isAllowed,
  );
  const rooms = await field.sample(tried.flat());
  const room = Math.max(...rooms.filter((value) => !Number.isNaN(value)));
  return room > -Infinity ? { place: tried[rooms.indexOf(room)], room } : undefined;
}

/** In voxels. A route measures to the points themselves, which can be a little nearer than the field says. */
const SPARE = 0.4;
const SHORTEST_STEP = 0.1;

/** A corner of three walls needs √3 clearances. Any further would no longer be the place that was meant. */
const FURTHEST_CLEARANCES = 2;

/**
 * Walks up a distance field until a place keeps the clearance, or no more room is near. A place outside the grid stays.
 * No step is longer than the distance to the scan, so a place keeps to its side of a wall.
 */
export async function moveClear(field: Sampled, start: Vec3, clearance: number): Promise<Vec3> {
  const voxel = field.grid.spacing[0];
  const wanted = clearance + SPARE * voxel;
  const shortest = SHORTEST_STEP * voxel;
  const isNear = (next: Vec3): boolean => lengthBetween(start, next) <= FURTHEST_CLEARANCES * wanted;
  let place = start;
  let [room] = await field.sample(start);
  let longest = Infinity;
  while (room < wanted && longest >= shortest) {
    const step = Math.max(shortest, Math.min(wanted - room, room, longest));
    const next = await roomiestStep(field, place, step, isNear);
    if (next && next.room > room) ({ place, room } = next);
    else longest = step / 2;
  }
  return place;
}

/** In voxels: how far a place may go towards the camera, and in what steps. */
const TOWARDS_EYE = { furthest: 4, step: 0.5 };

/** Takes a place on the scan towards the eye that saw it, until it is a voxel clear or as clear as it gets. */
export async function moveToSeenSide(field: Sampled, start: Vec3, eye: Vec3): Promise<Vec3> {
  const voxel = field.grid.spacing[0];
  const range = lengthBetween(start, eye);
  const tried = Array.from({ length: 1 + TOWARDS_EYE.furthest / TOWARDS_EYE.step }, (_, steps) => {
    const share = Math.min((steps * TOWARDS_EYE.step * voxel) / range, 1);
    return start.map((part, axis) => part + share * (eye[axis] - part)) as Vec3;
  });
  const rooms = Array.from(await field.sample(tried.flat()), (room) =>
    room >= 0 ? Math.min(room, voxel) : 0,
  );
  return tried[rooms.indexOf(Math.max(...rooms))];
}

/** A clicked end is given up to this many clearances of room. */
const OPEN_CLEARANCES = 2;

/**
 * Takes a place that keeps the clearance further from the scan, so that it is not the tightest on its route. Each
 * step is short enough for the ball to make, and stays a voxel inside the grid.
 */
export async function moveIntoOpen(field: Sampled, start: Vec3, clearance: number): Promise<Vec3> {
  const { origin, size, spacing } = field.grid;
  const voxel = spacing[0];
  const isInside = (place: Vec3): boolean =>
    place.every(
      (part, axis) => part >= origin[axis] + voxel && part <= origin[axis] + (size[axis] - 2) * voxel,
    );
  let place = start;
  let [room] = await field.sample(start);
  while (room > clearance && room < OPEN_CLEARANCES * clearance) {
    const step = Math.min(2 * (room - clearance), Math.max(clearance / 4, voxel / 2));
    const next = await roomiestStep(field, place, step, isInside);
    // A gentler rise is a walk along a passage, and not away from its walls.
    if (!next || next.room < room + step / 2) break;
    ({ place, room } = next);
  }
  return place;
}
