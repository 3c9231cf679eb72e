import type { Vec3 } from '../../index.ts';
import type { Hit, Ray, Solid } from './solids.ts';

/** The angle between neighbouring rays, in radians. */
const ANGULAR_STEP = 0.0065;
/** The tripod hides everything below this angle. */
const LOWEST_ANGLE = -1.45;
/** The standard deviation of a range, in metres. */
const RANGE_NOISE = 0.008;
/** The merged cloud keeps one point in each cube of this size, in metres. */
const THINNING = 0.07;

/** Mulberry32: uniform numbers from 0 up to 1. */
function seededRandom(seed: number): () => number {
  return () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 15), seed | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

/** Returns a test that passes only the first place it is given in each cube. */
function thinner({ min, max }: Solid): (place: Vec3) => boolean {
  const [nx, ny, nz] = max.map((end, axis) => Math.ceil((end - min[axis]) / THINNING) + 2);
  const taken = new Uint8Array(Math.ceil((nx * ny * nz) / 8));
  const cellOf = (place: Vec3, axis: number): number =>
    Math.floor((place[axis] - min[axis]) / THINNING + 0.5);
  return (place) => {
    const cell = cellOf(place, 0) + nx * (cellOf(place, 1) + ny * cellOf(place, 2));
    const free = (taken[cell >> 3] & (1 << (cell & 7))) === 0;
    taken[cell >> 3] |= 1 << (cell & 7);
    return free;
  };
}

/** The points of a scan: x, y and z in metres; red, green and blue from 0 to 255. */
interface Scan {
  positions: number[];
  colors: number[];
}

/** Sweeps a laser over the scene from each station. Only the first surface on a ray returns a point. */
export function scan(scene: Solid, stations: Vec3[], seed: number): Scan {
  const random = seededRandom(seed);
  const gaussian = (): number => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const isNew = thinner(scene);
  const points: Scan = { positions: [], colors: [] };

  const measure = (ray: Ray): void => {
    const hit: Hit = { range: Infinity, paint: undefined };
    scene.strike(ray, hit);
    if (!hit.paint) return;
    const place = pointOn(ray, hit.range);
    if (!isNew(place)) return;
    const brightness = 1 + 0.025 * gaussian();
    points.positions.push(...pointOn(ray, hit.range + RANGE_NOISE * gaussian()));
    points.colors.push(...hit.paint(place).map((part) => Math.min(255, Math.round(part * brightness))));
  };

  for (const start of stations)
    for (let elevation = LOWEST_ANGLE; elevation < Math.PI / 2; elevation += ANGULAR_STEP) {
      const [level, rise] = [Math.cos(elevation), Math.sin(elevation)];
      const step = ANGULAR_STEP / level;
      for (let bearing = random() * step; bearing < 2 * Math.PI; bearing += step)
        measure({ start, direction: [level * Math.cos(bearing), level * Math.sin(bearing), rise] });
    }
  return points;
}

function pointOn({ start, direction }: Ray, range: number): Vec3 {
  return [start[0] + range * direction[0], start[1] + range * direction[1], start[2] + range * direction[2]];
}
