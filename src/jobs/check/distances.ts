import { NO_SOURCE, SITE_WORDS } from '../../core/grid/bricks.ts';
import { perAxis, type Vec3 } from '../../core/grid/grid.ts';
import type { FieldSolve } from '../../core/solver/engine.ts';
import { reachOf, SEED_RADIUS } from '../../core/solver/problem.ts';
import { distanceToSite, floatsOf } from './nearest-sites.ts';
import { nodeNear, SEED_PROBES, seededDraw, spreadNodes } from './probes.ts';
import { measureTable, VOXEL_DIAGONAL } from './seeding.ts';
import { expectWithin, readStencils, upwindValue, type Stencil } from './stencils.ts';

/** In voxels: ten times the largest gain that the solver may leave untaken. */
const SLACK = 0.02;

/** The lowest and highest value that a node may have. */
type Range = [number, number];

/** A node is at the distance of its own site, and no neighbour has a nearer one. */
function nearestPointRanges(node: Vec3, stencil: Stencil, truth: number, sites: Float32Array): Range[] {
  const [own, ...offered] = stencil.map(({ source }) =>
    source === NO_SOURCE ? Infinity : distanceToSite(node, sites, source),
  );
  return [
    [own, own],
    [truth, Math.min(truth + VOXEL_DIAGONAL, ...offered)],
  ];
}

/** A node solves the upwind equation. In a region it may instead have its true distance to a point outside. */
function godunovRanges(stencil: Stencil, truth: number, isRegion: boolean): Range[] {
  const upwind = Math.max(upwindValue(stencil, [1, 1, 1]), SEED_RADIUS);
  const mayBeExact = isRegion || truth < SEED_RADIUS + SLACK;
  // The scheme's error grows by up to 1 / (√3 r) a voxel where the front has a radius of r.
  const drift = truth < Infinity ? 1.5 + 0.6 * Math.log1p(truth) + 1e-3 * truth : 0;
  return [
    [mayBeExact ? Math.min(truth, upwind) : upwind, upwind],
    [truth - drift, truth + drift],
  ];
}

function hasSiteOutside(sites: Float32Array, [nx, ny, nz]: Vec3): boolean {
  for (let at = 0; at < sites.length; at += SITE_WORDS) {
    if (Math.min(sites[at], sites[at + 1], sites[at + 2]) < 0) return true;
    if (sites[at] > nx - 1 || sites[at + 1] > ny - 1 || sites[at + 2] > nz - 1) return true;
  }
  return false;
}

function probesOf({ header: { grid }, layout }: FieldSolve, sites: Float32Array): Vec3[] {
  const draw = seededDraw();
  const nearSites = Array.from({ length: sites.length > 0 ? SEED_PROBES : 0 }, () => {
    const at = draw(sites.length / SITE_WORDS) * SITE_WORDS;
    return nodeNear(
      perAxis((axis) => sites[at + axis] + draw(5) - 2),
      grid.size,
    );
  });
  return [...spreadNodes(layout, grid.size, draw), ...nearSites];
}

/**
 * Checks a finished distance field against its sites. Neither update gives true distances, so those bound a node only
 * loosely; its update's own equation, with its neighbours, bounds it tightly. Rejects with `WrongResult`.
 * @param chosen The nodes to check, in place of a sample.
 */
export async function checkDistances(field: FieldSolve, signal: AbortSignal, chosen?: Vec3[]): Promise<void> {
  const { header, solve } = field;
  const sites = floatsOf(await solve.readSites());
  const nodes = chosen ?? probesOf(field, sites);
  const [stencils, nearest] = [
    await readStencils(field, nodes),
    await measureTable(nodes, header.grid.size, sites, signal),
  ];
  // A band of a region may hold no point. A GPU's table then has one blank site, as a buffer cannot be empty.
  const isBlank = header.band < Infinity && sites.length === SITE_WORDS && sites.every((word) => word === 0);
  if (isBlank && stencils.every(([{ value }]) => value === Infinity)) return;
  const isRegion = hasSiteOutside(sites, header.grid.size);
  // Past its band, a field may hold anything that is past the band.
  const limit = reachOf(header) - 1;
  nodes.forEach((node, index) => {
    const [stencil, truth] = [stencils[index], nearest.distance(index)];
    const ranges: Range[] =
      header.update === 'godunov' ? [] : nearestPointRanges(node, stencil, truth, sites);
    if (truth < SEED_RADIUS - SLACK) ranges.push([truth, truth]);
    else if (header.update === 'godunov') ranges.push(...godunovRanges(stencil, truth, isRegion));
    for (const [low, high] of ranges)
      expectWithin(
        node,
        Math.min(stencil[0].value, limit),
        Math.min(low, limit),
        Math.min(high, limit),
        SLACK,
      );
  });
}
