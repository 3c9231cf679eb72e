import { IsofrontError } from '../../../core/errors.ts';
import type { Vec3 } from '../../../core/grid/grid.ts';
import type { Obstacles } from './obstacles.ts';
import { apart } from './sites.ts';
import { END_NAMES, grown, type RouteTask } from '../task.ts';

/**
 * Makes the lowest surface solid, if the task asks for that. Refuses an end that is beneath it.
 * @param reach How far from the box the surface can matter.
 * @param kept The radius round the ends that stays free of the surface where that is only inferred.
 * @returns What the user should be told of a route that is found.
 */
export async function addGround(
  task: RouteTask,
  obstacles: Obstacles,
  reach: number,
  kept: number,
): Promise<string[]> {
  const { ends, slicer } = task;
  const { surface } = obstacles;
  if (!task.ground) return [];
  if (!surface) return ['No point lies above or below the route, so `ground` made nothing solid.'];
  const warnings = new Set<string>();
  for (const [i, end] of ends.entries()) {
    const where = await surface.admit(end, slicer);
    if (where === 'beneath')
      throw new IsofrontError(
        'invalid-argument',
        `The route's ${END_NAMES[i]} is beneath the scan's lowest surface, which \`ground\` makes solid. Move it ` +
          'above that. If it is under a roof or a canopy whose floor was not scanned, turn `ground` off.',
      );
    if (where === 'under-roof')
      warnings.add(
        `The route's ${END_NAMES[i]} is under a surface whose floor was not scanned. That surface was taken for a ` +
          'roof, and the floor to be level with the ground round it.',
      );
  }
  const standIns = await surface.standIns(grown(obstacles.box, reach + 2), slicer);
  let count = 0;
  for (let at = 0; at < standIns.length; at += 3) {
    const point: Vec3 = [standIns[at], standIns[at + 1], standIns[at + 2]];
    const rooms = [apart(ends[0], point), apart(ends[1], point)];
    const room = Math.min(...rooms);
    if (room >= kept) for (const part of point) standIns[count++] = part;
    else if (room < kept - surface.cell)
      warnings.add(
        `At the route's ${END_NAMES[rooms.indexOf(room)]}, the sphere reaches into ground that was not scanned.`,
      );
  }
  standIns.length = count;
  await obstacles.add(Float64Array.from(standIns));
  return [...warnings];
}
