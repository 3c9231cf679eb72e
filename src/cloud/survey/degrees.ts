import type { CloudInfo } from '../../core/cloud.ts';
import { perAxis, type Box } from '../../core/grid/grid.ts';
import { project, type LocalFrame } from '../../core/grid/local-frame.ts';
import type { Warn } from '../../formats/points/point-reader.ts';
import { metresIn } from '../../formats/points/units.ts';
import type { Georeference } from '../../formats/points/wkt.ts';
import { reviewHeights } from './heights.ts';

/** No scan spans more degrees than this. Over as many, the local frame is true to a part in a thousand. */
const MAX_SPAN = 5;

/** Heights that vary this many times as much as x and y cannot share their unit. */
const NEEDLE = 200;
const LEAST_POINTS = 10;

/** A cloud this many times as tall as it is wide, and as far from the origin, is seldom in one unit. */
const SLENDER = 10;

/** How to read a cloud whose x and y are angles. */
export interface Degrees {
  /** x is the latitude. */
  swapped: boolean;
  /** Metres in a unit of z. */
  heightScale: number;
}

function couldBeDegrees({ min, max }: Box, east: number, north: number): boolean {
  const isSmall = max[0] - min[0] <= MAX_SPAN && max[1] - min[1] <= MAX_SPAN;
  return isSmall && min[east] >= -181 && max[east] <= 361 && min[north] >= -90 && max[north] <= 90;
}

/** A thin, tall cloud well away from the origin. */
function isNeedle({ min, max, points }: CloudInfo): boolean {
  const [x, y, z] = perAxis((axis) => max[axis] - min[axis]);
  const width = Math.max(x, y);
  return (
    points >= LEAST_POINTS &&
    Math.min(x, y) > 0 &&
    z > NEEDLE * width &&
    Math.hypot(min[0], min[1]) > Math.max(1, NEEDLE * width)
  );
}

/** Degrees over flat ground make no needle, but a speck far from the origin, or a slender cloud. So can a true scan. */
function mayBeDegrees({ min, max, points }: CloudInfo): boolean {
  const [x, y, z] = perAxis((axis) => max[axis] - min[axis]);
  const width = Math.max(x, y);
  const widths = z > SLENDER * width ? SLENDER : NEEDLE;
  return points >= LEAST_POINTS && width > 0 && Math.hypot(min[0], min[1]) > Math.max(1, widths * width);
}

/** What to believe about a file's coordinates, given what it declares and where its points lie. */
export function reviewDegrees(
  declared: Georeference,
  info: CloudInfo,
  warn: Warn,
): Pick<CloudInfo, 'crs' | 'unit' | 'heightUnit'> & { degrees?: Degrees } {
  const swapped = !couldBeDegrees(info, 0, 1);
  const fits = !swapped || couldBeDegrees(info, 1, 0);
  if (declared.geographic && !fits) {
    warn('The file declares a CRS in degrees, but its coordinates are not degrees. The CRS was ignored.');
    return {};
  }
  const { crs, unit, heightUnit } = declared;
  const isOpenToDoubt = fits && info.format !== 'arrays';
  if (!declared.geographic && !(isOpenToDoubt && isNeedle(info))) {
    // A unit without a CRS is the word of a column's name or of a comment, on these very numbers.
    if (isOpenToDoubt && (crs || !unit) && mayBeDegrees(info))
      warn(
        'x and y may be longitude and latitude in degrees, but they were taken as lengths. If they are degrees, distances are wrong: give the file a geographic CRS, or a header that names them lon and lat.',
      );
    return { ...(crs && { crs }), ...(unit && { unit }), ...reviewHeights(declared, warn) };
  }

  const degrees = { swapped, heightScale: metresIn(heightUnit) ?? 1 };
  const isConverted = degrees.heightScale !== 1;
  const heights = `The unit of z is taken to be the ${isConverted ? `${heightUnit}, and a job converts heights to metres` : 'metre'}.`;
  const found = { degrees, ...(isConverted && { heightUnit }) };
  const order = swapped ? 'latitude and longitude' : 'longitude and latitude';
  if (declared.geographic) {
    warn(`x and y are ${order} in degrees, so they are projected to local metres. ${heights}`);
    return { ...(crs && { crs }), ...found };
  }
  const ignored = crs ? ' The CRS that the file declares was ignored.' : '';
  warn(
    `x and y look like ${order} in degrees, in that order, so they are projected to local metres.${ignored} If they are not, pass the points as arrays.${isConverted ? ` ${heights}` : ''}`,
  );
  return found;
}

/** A copy of positions in degrees as longitude, latitude and metres. */
export function upright(positions: ArrayLike<number>, { swapped, heightScale }: Degrees): Float64Array {
  const copy = new Float64Array(positions);
  for (let at = 0; at < copy.length; at += 3) {
    copy[at] = positions[at + Number(swapped)];
    copy[at + 1] = positions[at + Number(!swapped)];
    copy[at + 2] *= heightScale;
  }
  return copy;
}

/** The `given` frame, or that in the middle of a box of longitudes and latitudes; and a box in it that holds that one. */
export function frameFor({ min, max }: Box, given?: LocalFrame): Box & { frame: LocalFrame } {
  // Round, so that it reads well and can be typed.
  const middle = (axis: number): number => Number(((min[axis] + max[axis]) / 2).toFixed(4));
  const frame = given ?? { longitude: middle(0), latitude: middle(1) };
  // Parallels curve and meridians meet, so the extremes lie at corners, on the central meridian or on the equator.
  const within = (axis: number, value: number): number => Math.min(Math.max(value, min[axis]), max[axis]);
  const outline = Float64Array.from(
    [min[0], within(0, frame.longitude), max[0]].flatMap((x) =>
      [min[1], within(1, 0), max[1]].flatMap((y) => [x, y, min[2], x, y, max[2]]),
    ),
  );
  project(outline, frame);
  const along = (axis: number): Float64Array => outline.filter((_, at) => at % 3 === axis);
  return {
    frame,
    min: perAxis((axis) => Math.min(...along(axis))),
    max: perAxis((axis) => Math.max(...along(axis))),
  };
}
