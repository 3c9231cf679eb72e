import type { CloudInfo, Sought } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import type { Box } from '../../core/grid/grid.ts';
import { checkPointLimit, counted, type PointReader } from '../../formats/points/point-reader.ts';
import type { ReadChunk } from '../chunks.ts';
import { warnOfAbsent } from './absent.ts';
import { fullColorOf, meanColorOf } from './colors.ts';
import { reviewDegrees, type Degrees } from './degrees.ts';
import { addMeasures, type Measure } from './measure.ts';
import type { SampleState } from './strays.ts';

/*
 * What a pass over a scan finds out, as far as it has got. It is stored with the scan as JSON, so a change to these
 * shapes needs a new `SURVEY_VERSION`. A survey of another version is made again.
 */
export const SURVEY_VERSION = 1;

/** What one input is, once it has been read through. */
export interface InputFacts {
  info: CloudInfo;
  /** Set when x and y are angles. */
  degrees?: Degrees;
  /** The EPSG code of its system of heights. */
  verticalCode?: number;
}

export interface InputSurvey {
  measure: Measure;
  /** For each chunk so far: its usable points, and their lowest and highest x, y and z. */
  index: number[];
  /** The reader's own account. */
  tally?: unknown;
  /** The colour depth that the first points suggested. */
  firstFullColor?: number;
  /** Set when chunks were passed over because the file says that they lie elsewhere. */
  isPartial?: boolean;
  facts?: InputFacts;
}

export interface Survey {
  inputs: InputSurvey[];
  /** Dropped once every input has its facts. */
  sample?: SampleState;
  /** `CloudInfo.crop`, from then on. */
  crop?: Box;
}

const INDEX_NUMBERS = 7;

/** The count of a chunk that was passed over. */
const UNREAD = -1;

export function chunksIn({ index }: InputSurvey): number {
  return index.length / INDEX_NUMBERS;
}

/** A chunk's usable points and their box. Nothing if it has none, or was passed over. */
export function indexEntry({ index }: InputSurvey, chunk: number): (Box & { points: number }) | undefined {
  const [points, x0, y0, z0, x1, y1, z1] = index.slice(chunk * INDEX_NUMBERS, (chunk + 1) * INDEX_NUMBERS);
  return points > 0 ? { points, min: [x0, y0, z0], max: [x1, y1, z1] } : undefined;
}

/** Adds the next chunk, which was measured, or passed over. */
export function addChunk(
  input: InputSurvey,
  reader: Pick<PointReader, 'tally'>,
  chunk: ReadChunk | undefined,
): void {
  const { points, min, max } = chunk?.measure?.extent ?? {
    points: chunk ? 0 : UNREAD,
    min: [0, 0, 0],
    max: [0, 0, 0],
  };
  if (chunk?.tally !== undefined) input.tally = reader.tally?.add(input.tally, chunk.tally);
  input.index.push(points, ...min, ...max);
  if (chunk?.measure) input.measure = addMeasures(input.measure, chunk.measure);
  else input.isPartial = true;
  if (points > 0) input.firstFullColor ??= fullColorOf(input.measure.colors);
  checkPointLimit(input.measure.extent?.points ?? 0);
}

/** The facts of an input from its points so far, or from its header where some were passed over. */
export function factsOf(
  input: InputSurvey,
  reader: Omit<PointReader, 'read'>,
  readerWarnings: string[],
): InputFacts {
  const warnings = [...readerWarnings];
  const warn = (message: string): void => void warnings.push(message);
  const { classes, colors, dropped, absent } = input.measure;
  if (dropped > 0) warn(`Left out ${counted(dropped, 'point')} with a NaN or infinite coordinate.`);
  if (absent) warnOfAbsent(absent, warn);
  const claimed =
    input.isPartial && reader.claimed?.box
      ? { points: reader.claimed.points, ...reader.claimed.box }
      : undefined;
  const extent = claimed
    ? { centroid: claimed.min, ...input.measure.extent, ...claimed }
    : input.measure.extent;
  if (!extent) {
    const message = ['The input holds no usable point.', ...warnings, 'Check how it was made.'].join(' ');
    throw new IsofrontError('empty-input', message);
  }
  const meanColor = meanColorOf(colors);
  const info: CloudInfo = {
    format: reader.format,
    ...extent,
    hasColor: meanColor !== undefined,
    ...(meanColor && { meanColor }),
    ...(classes && {
      classes: Object.fromEntries(Object.entries(classes).map(([id, { points }]) => [id, points])),
    }),
    warnings,
  };
  const declared = reader.describe?.(info, warn) ?? {};
  const { degrees, ...believed } = reviewDegrees(declared, info, warn);
  return { info: { ...info, ...believed }, degrees, verticalCode: declared.verticalCode };
}

/** What a header that gives a count and a box says of its input. */
export function claimedFacts(reader: Omit<PointReader, 'read'>): InputFacts {
  return factsOf({ measure: { dropped: 0 }, index: [], isPartial: true }, reader, []);
}

/** See `Cloud.seek`. */
export function seekIn({ inputs }: Survey, points: number): Sought {
  let before = 0;
  for (const [place, input] of inputs.entries())
    for (let chunk = 0; chunk < chunksIn(input); chunk++) {
      const held = indexEntry(input, chunk)?.points ?? 0;
      if (before + held > points) return { cursor: [place, chunk], before };
      before += held;
    }
  return { cursor: [inputs.length, 0], before };
}
