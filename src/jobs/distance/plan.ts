import type { CloudInfo } from '../../core/cloud.ts';
import type { FieldHeader } from '../../core/field/field.ts';
import { perAxis, type Box, type Vec3 } from '../../core/grid/grid.ts';
import { crsOf } from '../../core/grid/local-frame.ts';
import { coveredBox, planGrid } from '../../core/grid/plan-grid.ts';
import type { DistanceOptions } from '../../core/job/spec.ts';
import { countedBox } from '../../core/solver/counted-box.ts';

/** The field that a job makes of a cloud. */
export interface Plan {
  header: FieldHeader;
  /** What the grid covers. */
  box: Box;
  /** The box round the points that count. */
  counted: Box;
}

export function planField(cloud: CloudInfo, options: DistanceOptions): Plan {
  const { update = 'nearest-point', radius = 0, band = Infinity } = options;
  const { min, max } = cloud.local ?? cloud;
  const box = coveredBox({ min, max }, options);
  const grid = planGrid(box, options);
  const inBox = (place: Vec3): Vec3 =>
    perAxis((axis) => Math.min(Math.max(place[axis], box.min[axis]), box.max[axis]));
  const missesBox = min.some((low, axis) => low > box.max[axis] || max[axis] < box.min[axis]);
  const extent = missesBox ? box : { min: inBox(min), max: inBox(max) };
  const { hasColor, crs, unit, local } = cloud;
  const frame = local ? { frame: local.frame, crs: crsOf(local.frame), unit: 'metre' } : { crs, unit };
  const header = { grid, update, scale: grid.spacing[0], radius, band, extent, hasColor, ...frame };
  return { header, box, counted: countedBox(options) ?? box };
}

/** Equal for plans that turn the same points into the same sites. */
export function keyOf({ header: { grid, frame }, counted }: Plan): string {
  return JSON.stringify([grid, frame, counted]);
}
