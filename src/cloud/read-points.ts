import type { CloudInfo, PointBatch, PointInput } from '../core/cloud.ts';
import { openClouds } from './open-clouds.ts';
import type { ReadOptions } from '../formats/points/point-reader.ts';

/** Takes a cloud: `preview` for each batch of the first pass, then `begin`, `add` for every batch, and `finish`. */
export interface PointSink {
  preview(batch: PointBatch | undefined): void;
  begin(info: CloudInfo): Promise<void>;
  add(batch: PointBatch): void;
  finish(): void;
}

/** Reads one or more inputs into a sink, as the cloud that a job would solve. */
export async function readPoints(inputs: PointInput[], options: ReadOptions, sink: PointSink): Promise<void> {
  const cloud = await openClouds(inputs, { ...options, onPoints: (_, batch) => sink.preview(batch()) });
  await sink.begin(cloud.info);
  for await (const batch of cloud.batches()) sink.add(batch);
  sink.finish();
}
