import { perAxis, type Box, type Vec3 } from '../../core/grid/grid.ts';
import type { PointRun } from '../../formats/points/point-reader.ts';
import { addAbsent, type Absent } from './absent.ts';
import { addColors, measureColors, type ColorMeasure } from './colors.ts';

/** Where one or more points lie. */
export interface Extent extends Box {
  points: number;
  centroid: Vec3;
}

/** Facts about some points, as plain data. Those of parts add up to those of the whole. */
export interface Measure {
  /** Absent when no point is usable. */
  extent?: Extent;
  /** The same for each LAS class. */
  classes?: Record<number, Extent>;
  colors?: ColorMeasure;
  /** Points that were left out for a NaN or infinite coordinate. */
  dropped: number;
  absent?: Absent;
}

/** A copy of the points of a run for which `keeps` holds: the same object if that is all of them. */
export function pointsWhere<Run extends PointRun>(run: Run, keeps: (point: number) => boolean): Run {
  const count = run.positions.length / 3;
  let kept = 0;
  while (kept < count && keeps(kept)) kept++;
  if (kept === count) return run;
  const [positions, colors, classes] = [run.positions.slice(), run.colors?.slice(), run.classes?.slice()];
  for (let point = kept + 1; point < count; point++) {
    if (!keeps(point)) continue;
    for (let i = 0; i < 3; i++) {
      positions[3 * kept + i] = positions[3 * point + i];
      if (colors) colors[3 * kept + i] = colors[3 * point + i];
    }
    if (classes) classes[kept] = classes[point];
    kept++;
  }
  return {
    ...run,
    positions: positions.subarray(0, 3 * kept),
    colors: colors?.subarray(0, 3 * kept),
    classes: classes?.subarray(0, kept),
  };
}

/** The run without its non-finite points: the same object when it has none. */
export function finitePart(run: PointRun): PointRun {
  const { positions } = run;
  // Zero times an infinity or a NaN is NaN, which the sum keeps.
  let sum = 0;
  for (let at = 0; at < positions.length; at += 3)
    sum += positions[at] * 0 + positions[at + 1] * 0 + positions[at + 2] * 0;
  if (sum === 0) return run;
  return pointsWhere(
    run,
    (point) => positions[3 * point] * 0 + positions[3 * point + 1] * 0 + positions[3 * point + 2] * 0 === 0,
  );
}

/** For each class: its count, lowest and highest x, y and z, and their sums. */
const SLOT = 10;
const totals = new Float64Array(256 * SLOT);

/** By class. Points without classes count as class 0. */
function extentsOf({ positions, classes }: PointRun): Record<number, Extent> {
  for (let at = 0; at < totals.length; at += SLOT)
    totals
      .fill(0, at, at + SLOT)
      .fill(Infinity, at + 1, at + 4)
      .fill(-Infinity, at + 4, at + 7);
  // Sums are taken from the first point, so that map coordinates keep their last digits.
  const pivot = positions.slice(0, 3);
  for (let point = 0; 3 * point < positions.length; point++) {
    const at = classes ? SLOT * classes[point] : 0;
    totals[at]++;
    for (let axis = 0; axis < 3; axis++) {
      const value = positions[3 * point + axis];
      if (value < totals[at + 1 + axis]) totals[at + 1 + axis] = value;
      if (value > totals[at + 4 + axis]) totals[at + 4 + axis] = value;
      totals[at + 7 + axis] += value - pivot[axis];
    }
  }
  const extents: Record<number, Extent> = {};
  for (let at = 0; at < totals.length; at += SLOT) {
    const points = totals[at];
    if (points === 0) continue;
    const vector = (from: number): Vec3 => perAxis((axis) => totals[at + from + axis]);
    extents[at / SLOT] = {
      points,
      min: vector(1),
      max: vector(4),
      centroid: perAxis((axis) => pivot[axis] + vector(7)[axis] / points),
    };
  }
  return extents;
}

export function unionOf(extents: (Extent | undefined)[]): Extent | undefined {
  return extents.reduce((a, b) => {
    if (!a || !b) return a ?? b;
    const points = a.points + b.points;
    return {
      points,
      min: perAxis((axis) => Math.min(a.min[axis], b.min[axis])),
      max: perAxis((axis) => Math.max(a.max[axis], b.max[axis])),
      centroid: perAxis(
        (axis) => a.centroid[axis] + (b.centroid[axis] - a.centroid[axis]) * (b.points / points),
      ),
    };
  }, undefined);
}

/** Measures a run of finite points. */
export function measure(run: PointRun, dropped: number): Measure {
  const classes = extentsOf(run);
  const extent = unionOf(Object.values(classes));
  return {
    extent,
    ...(run.classes && { classes }),
    ...(extent && run.colors && { colors: measureColors(run.colors) }),
    dropped,
  };
}

export function addMeasures(a: Measure, b: Measure): Measure {
  const classes = (a.classes ?? b.classes) && { ...a.classes };
  for (const [id, extent] of Object.entries(b.classes ?? {}))
    classes![+id] = unionOf([classes![+id], extent])!;
  return {
    extent: unionOf([a.extent, b.extent]),
    classes,
    colors: addColors(a.colors, b.colors),
    dropped: a.dropped + b.dropped,
    absent: addAbsent(a.absent, b.absent),
  };
}
