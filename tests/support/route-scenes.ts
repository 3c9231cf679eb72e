import { expect } from 'vitest';
import type { PagedField } from '../../src/core/field/field.ts';
import { perAxis, type Vec3 } from '../../src/core/grid/grid.ts';
import type { RouteData, RouteOptions } from '../../src/core/job/route.ts';
import type { DistanceOptions } from '../../src/core/job/spec.ts';
import { cpuEngine } from '../../src/cpu/engine.ts';
import type { JobContext } from '../../src/jobs/context.ts';
import { MemoryCheckpoints } from '../../src/core/solver/memory-checkpoints.ts';
import { runRoute } from '../../src/jobs/route/run.ts';
import { nearestDistance } from './oracles.ts';
import { solve } from './solve.ts';

interface Scene {
  field: PagedField;
  /** The true distance to the original points, less their radius. */
  clearanceAt(place: Vec3): number;
}

/** A field of unit voxels, unless the options say otherwise, that reaches `half` each way from the origin. */
export async function sceneOf(points: Vec3[], half: Vec3, options: DistanceOptions = {}): Promise<Scene> {
  const positions = Float64Array.from(points.flat());
  const bounds = { min: perAxis((axis) => -half[axis]), max: half };
  const { field } = await solve(cpuEngine, { positions }, { voxelSize: 1, bounds, ...options });
  const nearest = nearestDistance(positions);
  return { field, clearanceAt: (place) => nearest(...place) - (options.radius ?? 0) };
}

/** Points a fifth of a unit apart on the plane at `x`, wherever `isSolid`. */
export function wall(x: number, [, width, height]: Vec3, isSolid: (y: number, z: number) => boolean): Vec3[] {
  const points: Vec3[] = [];
  for (let y = -5 * width; y <= 5 * width; y++)
    for (let z = -5 * height; z <= 5 * height; z++) if (isSolid(y / 5, z / 5)) points.push([x, y / 5, z / 5]);
  return points;
}

export function ball(radius: number): Vec3[] {
  const count = Math.ceil(200 * radius ** 2);
  return Array.from({ length: count }, (_, i) => {
    const z = 1 - (2 * i + 1) / count;
    const [ring, angle] = [radius * Math.sqrt(1 - z * z), i * Math.PI * (3 - Math.sqrt(5))];
    return [ring * Math.cos(angle), ring * Math.sin(angle), radius * z];
  });
}

/** The shortest way round a disc or ball at the origin, for ends `angle` apart as seen from there. */
export function roundBall(radius: number, from: Vec3, to: Vec3, angle?: number): number {
  const [a, b] = [Math.hypot(...from), Math.hypot(...to)];
  angle ??= Math.acos(Math.max(-1, (from[0] * to[0] + from[1] * to[1] + from[2] * to[2]) / (a * b)));
  const arc = angle - Math.acos(radius / a) - Math.acos(radius / b);
  if (arc <= 0) return Math.hypot(...perAxis((axis) => to[axis] - from[axis]));
  return Math.sqrt(a * a - radius ** 2) + Math.sqrt(b * b - radius ** 2) + radius * arc;
}

export function route(field: PagedField, options: RouteOptions, overrides: Partial<JobContext> = {}) {
  return runRoute(options, field, {
    engine: cpuEngine,
    checkpoints: new MemoryCheckpoints(),
    signal: new AbortController().signal,
    willResume: () => true,
    firstCheckpointAfter: Infinity,
    points: () => [],
    loadLazWasm: () => Promise.reject(new Error('A route needs no decoder.')),
    progress: () => undefined,
    warn: () => undefined,
    show: () => () => undefined,
    ...overrides,
  });
}

/** Finds a route, and judges all of it against the original points, every twentieth of a voxel. */
export async function checkedRoute(
  { field, clearanceAt }: Scene,
  options: RouteOptions,
  overrides: Partial<JobContext> = {},
): Promise<RouteData> {
  const found = await route(field, options, overrides);
  const { path } = found;
  const voxel = field.header.scale;
  let [least, length] = [Infinity, 0];
  for (let at = 3; at < path.length; at += 3) {
    const step = perAxis((axis) => path[at + axis] - path[at - 3 + axis]);
    const samples = Math.ceil((20 * Math.hypot(...step)) / voxel) + 1;
    for (let i = 0; i <= samples; i++)
      least = Math.min(least, clearanceAt(perAxis((axis) => path[at + axis] - (step[axis] * i) / samples)));
    length += Math.hypot(...step);
  }
  expect([...path.subarray(0, 3), ...path.subarray(-3)]).toEqual([...options.from, ...options.to]);
  expect(found.length).toBeCloseTo(length, 6);
  expect(least).toBeGreaterThanOrEqual(options.clearance - voxel / 4);
  expect(found.minClearance).toBeGreaterThanOrEqual(options.clearance - voxel / 100);
  if (found.minClearance >= 1.2 * voxel) {
    expect(Math.abs(found.minClearance - least)).toBeLessThanOrEqual(voxel / 4);
    expect(Math.abs(clearanceAt(found.tightest) - least)).toBeLessThanOrEqual(voxel / 4);
  }
  return found;
}
