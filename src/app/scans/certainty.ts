import type { CloudInfo } from '../../index.ts';

/** Where a scan's count and box come from: all its points, its headers, or a guess from its first points. */
export type Certainty = 'counted' | 'header' | 'guess';

/** A header has no centroid, so a quick look gives the very middle of its box. */
export function certaintyOf({ estimated, min, max, centroid }: CloudInfo): Certainty {
  if (!estimated) return 'counted';
  return centroid.every((middle, axis) => middle === (min[axis] + max[axis]) / 2) ? 'header' : 'guess';
}
