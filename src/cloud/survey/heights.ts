import type { CloudInfo } from '../../core/cloud.ts';
import type { Box } from '../../core/grid/grid.ts';
import { quoted, type Warn } from '../../formats/points/point-reader.ts';
import { heightScaleOf, metresIn } from '../../formats/points/units.ts';
import type { Georeference } from '../../formats/points/wkt.ts';

const GEOCENTRIC =
  'The CRS is geocentric, so z is not up: it runs along the axis of the Earth. Distances are right, but the grid and the view are tilted. Reproject the file to level them.';

/** For a cloud whose x and y are lengths: the unit of its heights, if a job is to convert them. */
export function reviewHeights(declared: Georeference, warn: Warn): Pick<CloudInfo, 'heightUnit'> {
  const { unit, heightUnit, geocentric } = declared;
  if (geocentric) warn(GEOCENTRIC);
  if (!heightUnit || heightUnit === unit) return {};
  const scale = heightScaleOf(declared);
  if (scale !== 1) {
    warn(
      `The unit of x and y is the ${unit} but that of z is the ${heightUnit}, so a job converts heights: it multiplies them by ${Number(scale.toPrecision(10))}. Its bounds and its results have z in the unit of x and y.`,
    );
    return { heightUnit };
  }
  const areKnown = metresIn(unit) !== undefined && metresIn(heightUnit) !== undefined;
  if (unit ? !areKnown : heightUnit !== 'metre')
    warn(
      `The unit of z is ${quoted(heightUnit)} and that of x and y is ${unit ? quoted(unit) : 'not stated'}. Heights are left as they are: if the two differ, convert the file to one unit.`,
    );
  return {};
}

/** A copy of positions with each z multiplied. */
export function scaleHeights(positions: Float64Array, scale: number): Float64Array {
  const copy = positions.slice();
  for (let at = 2; at < copy.length; at += 3) copy[at] *= scale;
  return copy;
}

/** The box of the points that `scaleHeights` makes of those in this one. */
export function scaleBoxHeights({ min, max }: Box, scale: number): Box {
  return { min: [min[0], min[1], min[2] * scale], max: [max[0], max[1], max[2] * scale] };
}
