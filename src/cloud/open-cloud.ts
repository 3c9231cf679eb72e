import type { Cloud, CloudInfo, PointBatch, PointInput } from '../core/cloud.ts';
import { IsofrontError } from '../core/errors.ts';
import { TimeSlicer } from '../core/time-slicer.ts';
import { CloudSummary, finitePart } from './summary.ts';
import { reviewDegrees, type Degrees } from './degrees.ts';
import { openFile } from '../formats/points/open-file.ts';
import {
  checkPointLimit,
  counted,
  type PointReader,
  type RawBatch,
  type ReadOptions,
} from '../formats/points/point-reader.ts';
import { openArrays } from '../formats/points/read-arrays.ts';

export type { ReadOptions };

/** A cloud that decodes to more than this is decoded again for each use, and not kept. */
export const CACHE_BYTES = 200e6;

/** One input, with its points as the file has them. */
export interface SurveyedCloud extends Cloud {
  /** Set when x and y are angles. */
  degrees?: Degrees;
}

/**
 * Reads an input once to measure it. The input must stay readable and unchanged while the cloud is in use.
 * `cacheBytes` bounds the memory that decoded points may keep.
 */
export async function openCloud(
  input: PointInput,
  options: ReadOptions,
  cacheBytes: number = CACHE_BYTES,
): Promise<SurveyedCloud> {
  options.signal?.throwIfAborted();
  const reader = input.type === 'arrays' ? openArrays(input) : await openFile(input.bytes, options);
  const { info, degrees, summary, kept } = await survey(reader, options, cacheBytes);
  const cache = kept?.map((batch) => summary.normalize(batch));
  return {
    info,
    degrees,
    async *batches(): AsyncGenerator<PointBatch> {
      for await (const batch of cache ?? decodeAgain(reader, summary)) {
        options.signal?.throwIfAborted();
        yield batch;
      }
    },
  };
}

interface Survey {
  info: CloudInfo;
  degrees?: Degrees;
  summary: CloudSummary;
  /** Every batch, if all fit the cache. */
  kept?: RawBatch[];
}

function seemsInDegrees(reader: PointReader, summary: CloudSummary): boolean {
  const ignore = (): void => undefined;
  const info: CloudInfo = { format: reader.format, ...summary.measures(), warnings: [] };
  return reviewDegrees(reader.describe?.(info, ignore) ?? {}, info, ignore).degrees !== undefined;
}

async function survey(reader: PointReader, options: ReadOptions, cacheBytes: number): Promise<Survey> {
  const warnings: string[] = [];
  const warn = (message: string): void => void warnings.push(message);
  const summary = new CloudSummary();
  let kept: RawBatch[] | undefined = [];
  let bytes = 0;
  let dropped = 0;
  // A reader that has its bytes in hand never waits, so nothing would be drawn or heard until it ends.
  const slicer = new TimeSlicer(options.signal);
  for await (const raw of reader.read(warn)) {
    options.signal?.throwIfAborted();
    options.onProgress?.(raw.progress);
    const batch = finitePart(raw);
    dropped += (raw.positions.length - batch.positions.length) / 3;
    if (batch.positions.length === 0) continue;
    summary.add(batch);
    options.onPoints?.(batch.positions, () =>
      seemsInDegrees(reader, summary) ? undefined : summary.normalize(batch),
    );
    checkPointLimit(summary.points);
    bytes += raw.positions.byteLength + (raw.colors?.byteLength ?? 0);
    // A cloud that is heading for twice the cache never gets to fill it.
    if (bytes > cacheBytes * Math.min(1, 2 * raw.progress)) kept = undefined;
    kept?.push(batch);
    if (slicer.isDue) await slicer.yield();
  }
  if (dropped > 0) warn(`Left out ${counted(dropped, 'point')} with a NaN or infinite coordinate.`);
  if (summary.points === 0) {
    const message = ['The input holds no usable point.', ...warnings, 'Check how it was made.'].join(' ');
    throw new IsofrontError('empty-input', message);
  }
  const info: CloudInfo = { format: reader.format, ...summary.measures(), warnings };
  const { crs, unit, degrees } = reviewDegrees(reader.describe?.(info, warn) ?? {}, info, warn);
  if (crs) info.crs = crs;
  if (unit) info.unit = unit;
  options.onProgress?.(1);
  return { info, degrees, summary, kept };
}

async function* decodeAgain(reader: PointReader, summary: CloudSummary): AsyncGenerator<PointBatch> {
  let points = 0;
  for await (const raw of reader.read(() => undefined)) {
    const batch = finitePart(raw);
    points += batch.positions.length / 3;
    if (points > summary.points) break;
    if (batch.positions.length > 0) yield summary.normalize(batch);
  }
  if (points !== summary.points)
    throw new IsofrontError('read-failed', 'The file changed while it was read. Choose it again.');
}
