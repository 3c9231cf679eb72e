import { SITE_BATCH } from './engine.ts';
import { IsofrontError } from '../errors.ts';

/** Pruning visits every seeded node, so the table starts with room for many batches. */
const FIRST_CAPACITY = 2 ** 21;

/** Room, in sites, with which seeding starts. */
export function firstSiteCapacity(points: number): number {
  return Math.max(1, Math.min(points, FIRST_CAPACITY));
}

/** Refuses a table in which `more` sites would not fit beside those that were `kept`. */
export function checkSiteRoom(kept: number, more: number, most: number): void {
  if (kept + more <= most) return;
  throw new IsofrontError(
    'grid-too-large',
    `At this resolution more than ${kept} points are the nearest to some node, and there is room for ` +
      `${most}. Lower the resolution, or set bounds round a part of the cloud.`,
  );
}

/** Room after a full table was pruned to `kept` sites: at least as much again, up to the engine's `most`. */
export function nextSiteCapacity(kept: number, capacity: number, most: number): number {
  checkSiteRoom(kept, SITE_BATCH, most);
  return Math.min(most, Math.max(capacity, 2 * kept + SITE_BATCH));
}
