import { expect } from 'vitest';
import type { PointInput } from '../../src/core/cloud.ts';
import type { Vec3 } from '../../src/core/grid/grid.ts';
import type { HeadroomMap } from '../../src/core/job/headroom.ts';
import type { RouteData, Vehicle } from '../../src/core/job/route.ts';
import type { DistanceOptions } from '../../src/core/job/spec.ts';
import { ONE_THREAD } from '../../src/core/threads.ts';
import { openCloud } from '../../src/cloud/scan.ts';
import { bytesSource } from '../../src/formats/bytes/byte-source.ts';
import { planField } from '../../src/jobs/distance/plan.ts';
import { runHeadroom } from '../../src/jobs/ground/headroom.ts';
import { runVehicleRoute } from '../../src/jobs/ground/vehicle-route.ts';

type Range = [number, number];

function steps([low, high]: Range, spacing: number): number[] {
  const count = Math.ceil((high - low) / spacing - 1e-9);
  return Array.from({ length: count + 1 }, (_, i) => low + ((high - low) * i) / (count || 1));
}

/** Points on a lattice over a rectangle in plan. A height that is NaN leaves a hole. */
export function sheet(
  xs: Range,
  ys: Range,
  z: number | ((x: number, y: number) => number),
  spacing = 0.1,
): Vec3[] {
  return steps(xs, spacing)
    .flatMap((x) => steps(ys, spacing).map((y): Vec3 => [x, y, typeof z === 'number' ? z : z(x, y)]))
    .filter((point) => !Number.isNaN(point[2]));
}

/** An upright wall between two places in plan. */
export function wall([x0, y0]: Range, [x1, y1]: Range, zs: Range, spacing = 0.1): Vec3[] {
  const length = Math.hypot(x1 - x0, y1 - y0);
  return sheet([0, length], zs, 0, spacing).map(([s, z]) => [
    x0 + ((x1 - x0) * s) / length,
    y0 + ((y1 - y0) * s) / length,
    z,
  ]);
}

/** A scan to ask questions of. These jobs read only the header of its field, so that is not solved. */
export async function siteOf(
  points: Vec3[] | Float64Array,
  options: DistanceOptions = { voxelSize: 0.1 },
  unit?: string,
) {
  const positions = Array.isArray(points) ? Float64Array.from(points.flat()) : points;
  const inputs: PointInput[] = [
    { type: 'arrays', positions: bytesSource(new Uint8Array(positions.buffer)), precision: 64 },
  ];
  const warnings: string[] = [];
  const context = {
    signal: new AbortController().signal,
    threads: ONE_THREAD,
    loadLazWasm: () => Promise.reject(new Error('Arrays need no decoder.')),
    progress: () => undefined,
    warn: (message: string) => void warnings.push(message),
  };
  const { header } = planField({ ...(await openCloud(inputs, context)).info, unit }, options);
  const source = { header, options, points: () => inputs };
  return {
    positions,
    warnings,
    voxel: header.scale,
    route: (from: Vec3, to: Vec3, vehicle: Vehicle, signal = context.signal) =>
      runVehicleRoute({ from, to, vehicle }, source, { ...context, signal }),
    map: (from: Vec3, step?: number) => runHeadroom({ from, step }, source, context),
  };
}

export function reading(
  { grid: { origin, spacing, size }, values }: HeadroomMap,
  x: number,
  y: number,
): number {
  return values[
    Math.round((x - origin[0]) / spacing[0]) + size[0] * Math.round((y - origin[1]) / spacing[1])
  ];
}

/** Places along a path, no further apart than this. */
export function placesOn({ path }: RouteData, apart: number): Vec3[] {
  const corners = Array.from(
    { length: path.length / 3 },
    (_, i) => [...path.subarray(3 * i, 3 * i + 3)] as Vec3,
  );
  return corners.slice(1).flatMap((b, i) => {
    const a = corners[i];
    const length = Math.hypot(b[0] - a[0], b[1] - a[1]) || 1;
    return steps([0, 1], apart / length).map(
      (share) => a.map((low, axis) => low + share * (b[axis] - low)) as Vec3,
    );
  });
}

/**
 * Judges a route by brute force, knowing nothing of cells. Ground may rise from the path by a step and one in five, and by
 * `rough` more. Any higher point under the vehicle's top is an obstacle, and some point within `gap` must bear the path.
 */
export function expectRoomKept(
  positions: Float64Array,
  route: RouteData,
  { width, height, step = 0.15 }: Vehicle,
  { gap, rough = 0, apart = gap / 2 }: { gap: number; rough?: number; apart?: number },
) {
  const places = placesOn(route, apart);
  const radius = width === 'widest' ? 0 : width / 2;
  const reach = Math.max(route.minClearance, gap);
  const [[x0, x1], [y0, y1]] = [0, 1].map((axis) => {
    const all = places.map((place) => place[axis]);
    return [Math.min(...all) - reach, Math.max(...all) + reach];
  });
  const near: number[] = [];
  for (let at = 0; at < positions.length; at += 3)
    if (positions[at] >= x0 && positions[at] <= x1 && positions[at + 1] >= y0 && positions[at + 1] <= y1)
      near.push(at);
  let [clearance, headroom, unborne] = [Infinity, Infinity, 0];
  for (const [x, y, z] of places) {
    let isBorne = false;
    for (const at of near) {
      const aside = Math.sqrt((positions[at] - x) ** 2 + (positions[at + 1] - y) ** 2);
      if (aside > reach) continue;
      const up = positions[at + 2] - z;
      isBorne ||= aside <= gap && Math.abs(up) <= step + aside / 5;
      if (up <= step + aside / 5 + rough) continue;
      if (up < height - 1e-6) clearance = Math.min(clearance, aside);
      else if (aside < radius) headroom = Math.min(headroom, up);
    }
    unborne += Number(!isBorne);
  }
  expect(unborne).toBe(0);
  expect(route.minClearance).toBeGreaterThanOrEqual(radius - 1e-9);
  expect(clearance).toBeGreaterThanOrEqual(route.minClearance - 1e-6);
  expect(route.minHeadroom).toBeGreaterThanOrEqual(height - 1e-6);
  expect(headroom).toBeGreaterThanOrEqual(route.minHeadroom! - 1e-6);
}
