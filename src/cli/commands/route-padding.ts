import type { Cloud } from '../../core/cloud.ts';
import { longestSide, type Vec3 } from '../../core/grid/grid.ts';
import { coveredBox, planGrid } from '../../core/grid/plan-grid.ts';
import { solvedBox } from '../../core/grid/solved-box.ts';
import type { JobOptions } from '../../core/job/kinds.ts';
import type { RouteOptions } from '../../core/job/route.ts';
import type { JobContext } from '../../jobs/context.ts';
import { surveyCloud } from './field-job.ts';

/** Voxels past the sphere's radius in which a chain of free nodes is sure to run. */
const FREE_VOXELS = 2.5;

/** The distance to the cloud from the end that is closer to it. No larger sphere has a route. */
async function largestRadius(cloud: Cloud, ends: Vec3[]): Promise<number> {
  let squared = Infinity;
  for await (const { positions } of cloud.batches())
    for (const [x, y, z] of ends)
      for (let at = 0; at < positions.length; at += 3)
        squared = Math.min(
          squared,
          (positions[at] - x) ** 2 + (positions[at + 1] - y) ** 2 + (positions[at + 2] - z) ** 2,
        );
  return Math.sqrt(squared);
}

/** Raises a field's default padding until the grid holds a route's ends, and a sphere can pass all round the cloud. */
export async function paddedFor(
  { from, to, clearance }: RouteOptions,
  options: JobOptions<'distance'>,
  context: JobContext,
): Promise<JobOptions<'distance'>> {
  if ((options.padding ?? options.bounds ?? options.region) !== undefined) return options;
  const cloud = await surveyCloud(options, context);
  const box = solvedBox(cloud.info);
  const outside = [from, to].flatMap((end) =>
    end.map((part, axis) => Math.max(box.min[axis] - part, part - box.max[axis])),
  );
  const radius =
    clearance === 'widest'
      ? await largestRadius(cloud, [from, to])
      : (clearance ?? 0) + (options.radius ?? 0);
  const needed = Math.max(radius, ...outside);
  const usual = (longestSide(coveredBox(box, options)) - longestSide(box)) / 2;
  let padding = usual;
  // At a fixed resolution the voxels grow with the padding.
  for (let round = 0; round < 4; round++) {
    const { spacing } = planGrid(
      coveredBox(box, { ...options, padding: Math.max(padding, needed) }),
      options,
    );
    padding = Math.max(usual, needed + FREE_VOXELS * spacing[0]);
  }
  return padding > usual ? { ...options, padding } : options;
}
