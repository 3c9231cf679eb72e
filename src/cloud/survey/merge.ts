import type { CloudInfo, PointInput } from '../../core/cloud.ts';
import { perAxis, type Box, type Vec3 } from '../../core/grid/grid.ts';
import { project } from '../../core/grid/local-frame.ts';
import { solvedBox } from '../../core/grid/solved-box.ts';
import { compareFrames } from './compare-frames.ts';
import { scaleBoxHeights, scaleHeights } from './heights.ts';
import { frameFor, upright, type Degrees } from './degrees.ts';
import { checkPointLimit } from '../../formats/points/point-reader.ts';
import { heightScaleOf } from '../../formats/points/units.ts';
import { nameOf } from '../open-input.ts';
import type { InputFacts } from './survey.ts';

/** The warning that comes with `CloudInfo.crop`. */
export const STRAYS_WARNING =
  'A few stray points lie far from the rest and stretch the grid. Crop them away, by setting bounds, for finer voxels.';

function unionOf(boxes: Box[]): Box {
  return {
    min: perAxis((axis) => Math.min(...boxes.map(({ min }) => min[axis]))),
    max: perAxis((axis) => Math.max(...boxes.map(({ max }) => max[axis]))),
  };
}

function weightedMean(infos: CloudInfo[], of: (info: CloudInfo) => Vec3 | undefined): Vec3 | undefined {
  const parts = infos.flatMap((info) => {
    const value = of(info);
    return value ? [{ points: info.points, value }] : [];
  });
  const points = parts.reduce((sum, part) => sum + part.points, 0);
  return points
    ? perAxis((axis) => parts.reduce((sum, part) => sum + (part.value[axis] * part.points) / points, 0))
    : undefined;
}

/** The facts of the cloud that several inputs make. */
export function mergeFacts(clouds: InputFacts[], inputs: PointInput[]): CloudInfo {
  const names = inputs.map(nameOf);
  const infos = clouds.map(({ info }) => info);
  if (infos.length === 1) return infos[0];
  const points = infos.reduce((sum, info) => sum + info.points, 0);
  checkPointLimit(points);
  const meanColor = weightedMean(infos, (info) => info.meanColor);
  const classes = new Map<string, number>();
  for (const [id, count] of infos.flatMap((info) => Object.entries(info.classes ?? {})))
    classes.set(id, count + (classes.get(id) ?? 0));
  const { crs } = infos.find((info) => info.crs) ?? {};
  const { unit } = infos.find((info) => info.unit) ?? {};
  const [{ heightUnit }] = infos;
  return {
    format: [...new Set(infos.map(({ format }) => format))].join('+'),
    points,
    ...unionOf(infos),
    centroid: weightedMean(infos, (info) => info.centroid) ?? infos[0].centroid,
    hasColor: meanColor !== undefined,
    ...(meanColor && { meanColor }),
    ...(classes.size > 0 && { classes: Object.fromEntries(classes) }),
    ...(crs && { crs }),
    ...(unit && { unit }),
    ...(heightUnit && { heightUnit }),
    warnings: [
      ...infos.flatMap(({ warnings }, place) => warnings.map((warning) => `${names[place]}: ${warning}`)),
      ...compareFrames(clouds, names),
    ],
  };
}

function uprightBox({ min, max }: Box, degrees: Degrees): Box {
  const corners = upright([...min, ...max], degrees);
  return { min: perAxis((axis) => corners[axis]), max: perAxis((axis) => corners[3 + axis]) };
}

/** How a scan's coordinates become those in which it is solved. */
export interface SolvingFrame {
  /** Equal for frames that do the same. */
  key: string;
  /** What it adds to the facts of the cloud. */
  boxes: Pick<CloudInfo, 'local' | 'converted'>;
  /** The same array, unless they differ. */
  toSolve(positions: Float64Array): Float64Array;
  /** A box that holds the points of one in the files' coordinates. */
  boxOf(box: Box): Box;
}

const EVERYWHERE: Box = { min: [-Infinity, -Infinity, -Infinity], max: [Infinity, Infinity, Infinity] };

function heightFrame(scale: number, kept: Box): SolvingFrame {
  if (scale === 1) return { key: '', boxes: {}, toSolve: (positions) => positions, boxOf: (box) => box };
  return {
    key: String(scale),
    boxes: { converted: scaleBoxHeights(kept, scale) },
    toSolve: (positions) => scaleHeights(positions, scale),
    boxOf: (box) => scaleBoxHeights(box, scale),
  };
}

/** The frame follows from the `whole` scan, so that it is the same for any part that is `kept`. */
export function solvingFrame([{ degrees, info }]: InputFacts[], whole: Box, kept: Box = whole): SolvingFrame {
  if (!degrees) return heightFrame(heightScaleOf(info), kept);
  const { frame } = frameFor(uprightBox(whole, degrees));
  return {
    key: JSON.stringify([degrees, frame]),
    boxes: { local: frameFor(uprightBox(kept, degrees), frame) },
    toSolve(positions) {
      const copy = upright(positions, degrees);
      project(copy, frame);
      return copy;
    },
    boxOf: () => EVERYWHERE,
  };
}

/** Offers a crop, unless a filter has taken the strays away. */
export function withCrop(info: CloudInfo, crop: Box | undefined): CloudInfo {
  const { min, max } = solvedBox(info);
  const hasStrays = crop?.min.some((low, axis) => min[axis] < low || max[axis] > crop.max[axis]);
  return hasStrays ? { ...info, crop, warnings: [...info.warnings, STRAYS_WARNING] } : info;
}
