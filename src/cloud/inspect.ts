import type { CloudInfo, PointInput } from '../core/cloud.ts';
import { openClouds } from './open-clouds.ts';
import type { ReadOptions } from '../formats/points/point-reader.ts';

/** Reads one or more inputs through once, for the facts of the cloud that they make. */
export async function inspectPoints(inputs: PointInput[], options: ReadOptions): Promise<CloudInfo> {
  return (await openClouds(inputs, options, 0)).info;
}
