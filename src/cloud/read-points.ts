import type { Cloud, CloudInfo, PointBatch, PointInput } from '../core/cloud.ts';
import { despiteLostHelpers } from '../core/threads.ts';
import type { ReadOptions } from '../formats/points/point-reader.ts';
import { Scan, WrongGuess } from './scan.ts';

/**
 * Takes a cloud: `preview` for each batch of a pass that only surveys it, then `begin`, `add` for every batch, and
 * `finish`. A second `begin` starts again.
 */
export interface PointSink {
  preview(batch: PointBatch | undefined): void;
  begin(info: CloudInfo): Promise<void>;
  add(batch: PointBatch): void;
  finish(): void;
}

/** Whether the headers' box is near enough the truth for a picture's origin. */
function isNear(claimed: CloudInfo, found: CloudInfo): boolean {
  const side = Math.max(...found.max.map((high, axis) => high - found.min[axis]));
  return (['min', 'max'] as const).every((end) =>
    claimed[end].every((at, axis) => Math.abs(at - found[end][axis]) <= side),
  );
}

/** Reads one or more inputs into a sink, as the cloud that a job would solve. Chunks that miss `options.within` are left out. */
export async function readPoints(inputs: PointInput[], options: ReadOptions, sink: PointSink): Promise<void> {
  const scan = await Scan.open(inputs, { ...options, onPreview: (batch) => sink.preview(batch()) });
  const pour = (cloud: Cloud): Promise<void> =>
    despiteLostHelpers(async () => {
      await sink.begin(cloud.info);
      for await (const batch of cloud.batches({ box: options.within })) sink.add(batch);
      sink.finish();
    });
  const guess: Cloud | undefined = await scan.guess((found) => isNear(guess!.info, found));
  try {
    if (guess) return await pour(guess);
  } catch (error) {
    if (!(error instanceof WrongGuess)) throw error;
  }
  await pour(await scan.cloud());
}
