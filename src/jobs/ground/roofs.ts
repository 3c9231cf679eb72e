import type { TimeSlicer } from '../../core/time-slicer.ts';
import { footingInGap } from './gaps.ts';
import type { Terrain } from './terrain.ts';

/** What is lower than this many steps stands on the ground, and is no roof. */
const LOWEST_STEPS = 4;

/**
 * Lowers the ceiling of each node that only looks out between the points of a roof. A roof's gaps are told from its
 * openings as the ground's are, but a doubt counts for the roof.
 */
export async function closeRoofs({ ground, ceiling, surfaces }: Terrain, slicer: TimeSlicer): Promise<void> {
  const open = [...ceiling.keys()].filter(
    (node) => ceiling[node] > LOWEST_STEPS * ground.step && ceiling[node] < Infinity,
  );
  for (let at = 0; at < open.length; at++) {
    const node = open[at];
    const roof = ground.levelOf(node) + ceiling[node];
    for (const other of ground.links.slice(4 * node, 4 * node + 4)) {
      if (other < 0 || ground.levelOf(other) + ceiling[other] <= roof + 2 * ground.rise) continue;
      const level = { z: roof, floor: ground.levelOf(other) + 2 * ground.rise };
      const gap = footingInGap(surfaces, ground.uOf(other), ground.vOf(other), level, 1);
      const height = (gap?.z ?? NaN) - ground.levelOf(other);
      if (!(height < ceiling[other] - ground.rise)) continue;
      ceiling[other] = height;
      open.push(other);
    }
    if (at % 64 === 0 && slicer.isDue) await slicer.yield();
  }
}
