import { SITE_WORDS } from '../../core/grid/bricks.ts';
import type { Vec3 } from '../../core/grid/grid.ts';
import { SITE_BATCH, type Engine, type SiteStream, type Solve } from '../../core/solver/engine.ts';
import { SEED_RADIUS, type Problem } from '../../core/solver/problem.ts';
import { TimeSlicer } from '../../core/time-slicer.ts';
import { distanceToSite, floatsOf, NearestSites } from './nearest-sites.ts';
import { nodeNear, SEED_PROBES, seededDraw, spreadNodes, type Draw } from './probes.ts';
import { expectWithin } from './stencils.ts';

/** In voxels: ten times what the lattice on which seeds are compared can cost. */
const SLACK = 0.003;

/** A point is dropped only for one that is nearer to its nearest node, and so within a voxel's diagonal of it. */
export const VOXEL_DIAGONAL: number = Math.sqrt(3);

/** Measures the distances from nodes to a whole table of sites, in time slices. */
export async function measureTable(
  nodes: Vec3[],
  size: Vec3,
  table: Float32Array,
  signal: AbortSignal,
): Promise<NearestSites> {
  const [nearest, slicer] = [new NearestSites(nodes, size), new TimeSlicer(signal)];
  for (let at = 0; at < table.length; at += SITE_BATCH) {
    nearest.add(table.subarray(at, at + SITE_BATCH));
    if (slicer.isDue) await slicer.yield();
  }
  return nearest;
}

/** An even sample of a stream of sites, each as its nearest node and its distance from that. */
class SiteSample {
  readonly taken: { node: Vec3; distance: number }[] = [];
  #seen = 0;

  add(sites: Float32Array, size: Vec3, draw: Draw): void {
    const count = sites.length / SITE_WORDS;
    this.#seen += count;
    for (let place = 0; place < SEED_PROBES && count > 0; place++) {
      if (draw(this.#seen) >= count) continue;
      const site = draw(count);
      const node = nodeNear(sites.subarray(site * SITE_WORDS), size);
      this.taken[place] = { node, distance: distanceToSite(node, sites, site) };
    }
  }
}

/**
 * Seeds a field, and checks the sites that the engine kept against the points that it was given. That happens before
 * any checkpoint, so a job that resumes can check its field against those sites without reading its scan again.
 */
export async function seedChecked(
  engine: Engine,
  problem: Problem,
  sites: SiteStream,
  signal: AbortSignal,
): Promise<Solve> {
  const [size, draw, sample] = [problem.nodes, seededDraw(), new SiteSample()];
  const spread = spreadNodes(problem.layout, size, draw);
  const given = new NearestSites(spread, size);
  async function* watched(): AsyncGenerator<Uint32Array<ArrayBuffer>> {
    for await (const batch of sites) {
      given.add(floatsOf(batch));
      sample.add(floatsOf(batch), size, draw);
      yield batch;
    }
  }
  const solve = await engine.seed(problem, { points: sites.points, [Symbol.asyncIterator]: watched }, signal);
  try {
    const nodes = [...spread, ...sample.taken.map(({ node }) => node)];
    const kept = await measureTable(nodes, size, floatsOf(await solve.readSites()), signal);
    spread.forEach((node, index) => {
      const truth = given.distance(index);
      expectWithin(
        node,
        kept.distance(index),
        truth,
        truth + (truth < SEED_RADIUS - SLACK ? 0 : VOXEL_DIAGONAL),
        SLACK,
      );
    });
    sample.taken.forEach(({ node, distance }, index) =>
      expectWithin(node, kept.distance(spread.length + index), 0, distance, SLACK),
    );
    return solve;
  } catch (error) {
    solve.destroy();
    throw error;
  }
}
