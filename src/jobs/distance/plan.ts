import { STRAYS_WARNING } from '../../cloud/survey/merge.ts';
import type { CloudInfo } from '../../core/cloud.ts';
import type { Georeference } from '../../core/field/export-options.ts';
import type { FieldHeader } from '../../core/field/field.ts';
import { perAxis, type Box, type Vec3 } from '../../core/grid/grid.ts';
import { crsOf } from '../../core/grid/local-frame.ts';
import { coveredBox, planGrid } from '../../core/grid/plan-grid.ts';
import { solvedBox } from '../../core/grid/solved-box.ts';
import type { DistanceOptions } from '../../core/job/spec.ts';
import { countedBox } from '../../core/solver/counted-box.ts';
import { withoutHeights } from '../../formats/points/wkt.ts';

/** The field that a job makes of a cloud. */
export interface Plan {
  header: FieldHeader;
  /** What the grid covers. */
  box: Box;
  /** The box round the points that count. */
  counted: Box;
}

function solvedGeoreference({ crs, unit, heightUnit, local }: CloudInfo): Georeference {
  const heights = heightUnit && { sourceHeightUnit: heightUnit };
  if (local) return { frame: local.frame, crs: crsOf(local.frame), unit: 'metre', ...heights };
  return { crs: crs && heights ? withoutHeights(crs) : crs, unit, ...heights };
}

export function planField(cloud: CloudInfo, options: DistanceOptions): Plan {
  const { update = 'nearest-point', radius = 0, band = Infinity } = options;
  const { min, max } = solvedBox(cloud);
  const box = coveredBox({ min, max }, options);
  const grid = planGrid(box, options);
  const inBox = (place: Vec3): Vec3 =>
    perAxis((axis) => Math.min(Math.max(place[axis], box.min[axis]), box.max[axis]));
  const missesBox = min.some((low, axis) => low > box.max[axis] || max[axis] < box.min[axis]);
  const extent = missesBox ? box : { min: inBox(min), max: inBox(max) };
  const { hasColor } = cloud;
  const header = {
    grid,
    update,
    scale: grid.spacing[0],
    radius,
    band,
    extent,
    hasColor,
    ...solvedGeoreference(cloud),
  };
  return { header, box, counted: countedBox(options) ?? box };
}

/** What a job should be told of its cloud. Strays do not stretch a grid whose box is given. */
export function warningsOf({ warnings }: CloudInfo, { bounds, region }: DistanceOptions): string[] {
  return warnings.filter((warning) => !(bounds ?? region) || warning !== STRAYS_WARNING);
}

/** Equal for plans that turn the same points into the same sites. */
export function keyOf({ header: { grid, frame, sourceHeightUnit }, counted }: Plan): string {
  // Keys are stored, so that of a plan which converts nothing keeps its three parts.
  return JSON.stringify([grid, frame, counted, ...(sourceHeightUnit ? [sourceHeightUnit] : [])]);
}
