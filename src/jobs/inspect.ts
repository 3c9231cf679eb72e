import type { CloudInfo, PointInput } from '../core/cloud.ts';
import { openCloud } from '../formats/open-cloud.ts';

/** Reads a cloud through once, for its facts. */
export async function inspectPoints(
  points: PointInput,
  loadLazWasm: () => Promise<ArrayBuffer>,
): Promise<CloudInfo> {
  return (await openCloud(points, { loadLazWasm })).info;
}
