import type { CloudInfo } from '../../index.ts';

/** Where a scan's count and box come from: all its points, its headers, or a guess from its first points. */
export type Certainty = 'counted' | 'header' | 'guess';

export function certaintyOf({ estimated }: CloudInfo): Certainty {
  return estimated ?? 'counted';
}
