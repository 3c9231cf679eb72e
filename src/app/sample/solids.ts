import type { Vec3 } from '../../index.ts';

/** A half-line. `direction` has length 1 and no zero part. */
export interface Ray {
  start: Vec3;
  direction: Vec3;
}

/** The red, green and blue of a surface at a place, from 0 to 255. */
export type Paint = (place: Vec3) => Vec3;

/** The nearest surface found so far on a ray. */
export interface Hit {
  range: number;
  paint?: Paint;
}

/** Something a ray can strike, within its bounding box. */
export interface Solid {
  min: Vec3;
  max: Vec3;
  /** Updates `hit` if the ray strikes this solid sooner. */
  strike(ray: Ray, hit: Hit): void;
}

const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const minus = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];

/** The range at which a ray enters a box: 0 from inside, Infinity if never. */
function rangeToBox({ start, direction }: Ray, min: Vec3, max: Vec3): number {
  let enter = 0;
  let leave = Infinity;
  for (let axis = 0; axis < 3; axis++) {
    const low = (min[axis] - start[axis]) / direction[axis];
    const high = (max[axis] - start[axis]) / direction[axis];
    enter = Math.max(enter, low < high ? low : high);
    leave = Math.min(leave, low < high ? high : low);
    if (enter > leave) return Infinity;
  }
  return enter;
}

function record(hit: Hit, range: number, paint: Paint): void {
  if (range <= 0 || range >= hit.range) return;
  hit.range = range;
  hit.paint = paint;
}

export function box(min: Vec3, max: Vec3, paint: Paint): Solid {
  return { min, max, strike: (ray, hit) => record(hit, rangeToBox(ray, min, max), paint) };
}

/** A cylinder with flat ends. */
export function rod(from: Vec3, to: Vec3, radius: number, paint: Paint): Solid {
  const length = Math.hypot(...minus(to, from));
  const axis = minus(to, from).map((part) => part / length) as Vec3;
  return {
    min: from.map((part, i) => Math.min(part, to[i]) - radius) as Vec3,
    max: from.map((part, i) => Math.max(part, to[i]) + radius) as Vec3,
    strike({ start, direction }, hit) {
      const arm = minus(start, from);
      const slope = dot(direction, axis);
      const height = dot(arm, axis);
      // The ray is inside the endless tube between the roots of a t² + 2 b t + c.
      const a = 1 - slope * slope;
      const b = dot(arm, direction) - height * slope;
      const c = dot(arm, arm) - height * height - radius * radius;
      if (b * b <= a * c) return;
      const root = Math.sqrt(b * b - a * c);
      const [bottom, top] = [-height / slope, (length - height) / slope];
      const enter = Math.max((-b - root) / a, Math.min(bottom, top));
      if (enter <= Math.min((-b + root) / a, Math.max(bottom, top))) record(hit, enter, paint);
    },
  };
}

/** Solids that a ray tests only if it meets their common box. */
export function group(parts: Solid[]): Solid {
  const min = [0, 1, 2].map((axis) => Math.min(...parts.map((part) => part.min[axis]))) as Vec3;
  const max = [0, 1, 2].map((axis) => Math.max(...parts.map((part) => part.max[axis]))) as Vec3;
  return {
    min,
    max,
    strike(ray, hit) {
      if (rangeToBox(ray, min, max) < hit.range) for (const part of parts) part.strike(ray, hit);
    },
  };
}
