import type { Cloud, CloudInfo, PointBatch, PointInput } from '../core/cloud.ts';
import { IsofrontError } from '../core/errors.ts';
import { perAxis, type Box, type Vec3 } from '../core/grid/grid.ts';
import { project } from '../core/grid/local-frame.ts';
import { frameFor, upright, type Degrees } from './degrees.ts';
import { CACHE_BYTES, openCloud, type SurveyedCloud } from './open-cloud.ts';
import { checkPointLimit, quoted, type ReadOptions } from '../formats/points/point-reader.ts';
import { cropOfStrays, PointSample } from './strays.ts';

/** The warning that comes with `CloudInfo.crop`. */
export const STRAYS_WARNING =
  'A few stray points lie far from the rest and stretch the grid. Crop them away, by setting bounds, for finer voxels.';

function nameOf(input: PointInput, place: number): string {
  return input.type === 'file' && input.bytes.name ? quoted(input.bytes.name) : `Input ${place + 1}`;
}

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

/** Refuses clouds that cannot be in one frame, and warns of those that may not be. */
function compareFrames(clouds: SurveyedCloud[], names: string[]): string[] {
  const twoThatDiffer = (trait: (cloud: SurveyedCloud) => string | undefined): string | undefined => {
    const traits = clouds.map(trait);
    const first = traits.findIndex((value) => value !== undefined);
    const other = traits.findIndex((value) => value !== undefined && value !== traits[first]);
    return other < 0 ? undefined : `${names[first]} and ${names[other]}`;
  };
  const angles = twoThatDiffer(({ degrees }) => JSON.stringify(degrees ?? null));
  const clash = angles ?? twoThatDiffer(({ info }) => info.unit);
  if (clash) {
    throw new IsofrontError(
      'ambiguous-input',
      `${clash} are not in the same units, so they cannot make one cloud. Reproject them to one CRS, or solve each by itself.`,
    );
  }
  const systems = twoThatDiffer(({ info }) => info.crs);
  return systems
    ? [`${systems} describe their CRS differently. They were joined as they are: check that they line up.`]
    : [];
}

function merge(clouds: SurveyedCloud[], names: string[]): CloudInfo {
  const infos = clouds.map(({ info }) => info);
  if (infos.length === 1) return infos[0];
  const points = infos.reduce((sum, info) => sum + info.points, 0);
  checkPointLimit(points);
  const meanColor = weightedMean(infos, (info) => info.meanColor);
  const { crs } = infos.find((info) => info.crs) ?? {};
  const { unit } = infos.find((info) => info.unit) ?? {};
  return {
    format: [...new Set(infos.map(({ format }) => format))].join('+'),
    points,
    ...unionOf(infos),
    centroid: weightedMean(infos, (info) => info.centroid) ?? infos[0].centroid,
    hasColor: meanColor !== undefined,
    ...(meanColor && { meanColor }),
    ...(crs && { crs }),
    ...(unit && { unit }),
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

/**
 * Reads one or more inputs as the one cloud that a job solves. Its `info` has the coordinates as the files
 * do; its batches are in local metres when those are degrees. Decoded points may keep `cacheBytes`.
 */
export async function openClouds(
  inputs: PointInput[],
  options: ReadOptions,
  cacheBytes: number = CACHE_BYTES,
): Promise<Cloud> {
  const names = inputs.map(nameOf);
  const sample = new PointSample();
  const onPoints: ReadOptions['onPoints'] = (positions, preview) => {
    sample.add(positions);
    options.onPoints?.(positions, preview);
  };
  const clouds: SurveyedCloud[] = [];
  for (const [place, input] of inputs.entries()) {
    const onProgress = (fraction: number): void => options.onProgress?.((place + fraction) / inputs.length);
    try {
      clouds.push(await openCloud(input, { ...options, onProgress, onPoints }, cacheBytes / inputs.length));
    } catch (error) {
      if (inputs.length === 1 || !(error instanceof IsofrontError) || options.signal?.aborted) throw error;
      throw new IsofrontError(error.code, `${names[place]}: ${error.message}`, { cause: error });
    }
  }

  const merged = merge(clouds, names);
  const { degrees } = clouds[0];
  const local = degrees && frameFor(uprightBox(merged, degrees));
  const toSolve = (positions: Float64Array): Float64Array => {
    if (!local) return positions;
    const copy = upright(positions, degrees);
    project(copy, local.frame);
    return copy;
  };
  const crop = cropOfStrays(toSolve(sample.positions()), local ?? merged);
  return {
    info: {
      ...merged,
      ...(local && { local }),
      ...(crop && { crop, warnings: [...merged.warnings, STRAYS_WARNING] }),
    },
    async *batches(): AsyncGenerator<PointBatch> {
      for (const cloud of clouds) {
        for await (const batch of cloud.batches()) yield { ...batch, positions: toSolve(batch.positions) };
      }
    },
  };
}
