import { expect } from 'vitest';
import { receivePoints } from '../../src/cloud/receive-points.ts';
import type { IsofrontError } from '../../src/core/errors.ts';
import { perAxis, type Vec3 } from '../../src/core/grid/grid.ts';
import type { RouteOptions } from '../../src/core/job/route.ts';
import type { DistanceOptions } from '../../src/core/job/spec.ts';
import { ONE_THREAD } from '../../src/core/threads.ts';
import { cpuEngine } from '../../src/cpu/engine.ts';
import type { JobContext, SourceScan } from '../../src/jobs/context.ts';
import { MemoryCheckpoints } from '../../src/core/solver/memory-checkpoints.ts';
import { runRoute } from '../../src/jobs/route/run.ts';
import { allowedBox } from '../../src/jobs/source-points.ts';
import { solve } from './solve.ts';

export interface Scene extends SourceScan {
  positions: Float64Array;
}

/** The scan of these points, with its field. */
export async function scanOf(points: Vec3[], options: DistanceOptions): Promise<Scene> {
  const positions = Float64Array.from(points.flat());
  const { field } = await solve(cpuEngine, { positions }, options);
  return { header: field.header, options, positions, points: () => [receivePoints({ positions })] };
}

/** A field of unit voxels, unless the options say otherwise, that reaches `half` each way from the origin. */
export function sceneOf(points: Vec3[], half: Vec3, options: DistanceOptions = {}): Promise<Scene> {
  return scanOf(points, {
    voxelSize: 1,
    bounds: { min: perAxis((axis) => -half[axis]), max: half },
    ...options,
  });
}

/** Points on a rectangle that is square to the axes, from one corner to the opposite one. */
export function sheet(min: Vec3, max: Vec3, spacing: number): Vec3[] {
  const [xs, ys, zs] = min.map((low, axis) => {
    const steps = Math.round((max[axis] - low) / spacing);
    return Array.from({ length: steps + 1 }, (_, i) => low + ((max[axis] - low) * i) / (steps || 1));
  });
  return xs.flatMap((x) => ys.flatMap((y) => zs.map((z): Vec3 => [x, y, z])));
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

export async function route(scene: SourceScan, options: RouteOptions, overrides: Partial<JobContext> = {}) {
  const warnings: string[] = [];
  const found = await runRoute(options, scene, {
    engine: cpuEngine,
    cpu: cpuEngine,
    threads: ONE_THREAD,
    checkpoints: new MemoryCheckpoints(),
    signal: new AbortController().signal,
    willResume: () => true,
    firstCheckpointAfter: Infinity,
    points: () => [],
    loadLazWasm: () => Promise.reject(new Error('Arrays need no decoder.')),
    progress: () => undefined,
    warn: (message) => warnings.push(message),
    show: () => () => undefined,
    ...overrides,
  });
  return { ...found, warnings };
}

export function cornersOf(path: ArrayLike<number>): Vec3[] {
  return Array.from({ length: path.length / 3 }, (_, i) => perAxis((axis) => path[3 * i + axis]));
}

/** The least distance between a polyline and any of the points, by brute force. */
export function roomAlong(corners: Vec3[], positions: Float64Array): number {
  let least = Infinity;
  for (let i = 1; i < corners.length; i++) {
    const [ax, ay, az] = corners[i - 1];
    const [dx, dy, dz] = perAxis((axis) => corners[i][axis] - corners[i - 1][axis]);
    const squared = dx * dx + dy * dy + dz * dz || 1;
    for (let at = 0; at < positions.length; at += 3) {
      const x = positions[at] - ax;
      const y = positions[at + 1] - ay;
      const z = positions[at + 2] - az;
      const t = Math.max(0, Math.min(1, (x * dx + y * dy + z * dz) / squared));
      least = Math.min(least, (x - t * dx) ** 2 + (y - t * dy) ** 2 + (z - t * dz) ** 2);
    }
  }
  return Math.sqrt(least);
}

/** Finds a route, and judges all of it against its box and every one of the original points. */
export async function checkedRoute(scene: Scene, options: RouteOptions, overrides: Partial<JobContext> = {}) {
  const found = await route(scene, options, overrides);
  const corners = cornersOf(found.path);
  const { radius } = scene.header;
  const { min, max } = allowedBox(scene);
  const least = roomAlong(corners, scene.positions) - radius;
  const steps = corners.slice(1).map((corner, i) => Math.hypot(...perAxis((k) => corner[k] - corners[i][k])));
  expect([corners[0], corners.at(-1)]).toEqual([options.from, options.to]);
  expect(corners.filter((corner) => corner.some((part, k) => part < min[k] || part > max[k]))).toEqual([]);
  expect(found.length).toBeCloseTo(
    steps.reduce((sum, step) => sum + step),
    6,
  );
  expect(least).toBeGreaterThanOrEqual((options.clearance === 'widest' ? 0 : options.clearance!) - 1e-7);
  expect(found.minClearance).toBeCloseTo(least, 7);
  expect(roomAlong([found.tightest, found.tightest], scene.positions) - radius).toBeCloseTo(least, 7);
  expect(roomAlong(corners, Float64Array.from(found.tightest))).toBeLessThan(1e-7);
  return found;
}

/** The `no-route` that a request must end in. */
export async function noRoute(scene: Scene, options: RouteOptions): Promise<IsofrontError> {
  const outcome: unknown = await route(scene, options).catch((error: unknown) => error);
  expect(outcome).toMatchObject({ code: 'no-route' });
  return outcome as IsofrontError;
}
