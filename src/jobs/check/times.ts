import type { Volume } from '../../core/field/volume.ts';
import type { BrickLayout } from '../../core/grid/bricks.ts';
import { perAxis, type Vec3 } from '../../core/grid/grid.ts';
import type { FieldSolve } from '../../core/solver/engine.ts';
import type { Seed } from '../travel-time/speed-seeds.ts';
import { drawNode, neighboursOf, nodeNear, SEED_PROBES, seededDraw, SPREAD_PROBES } from './probes.ts';
import { expectWithin, readStencils, upwindValue } from './stencils.ts';

/** A share of a step: a hundred times the gain that a node keeps from its neighbours. */
const SLACK = 0.01;

/** Draws for each probe, until one is not in a wall. */
const TRIES = 16;

/** What the input says of a node. */
export interface TimeProbe {
  node: Vec3;
  speed: number;
  /** The lowest speed above 0 among it and its neighbours. */
  slowest: number;
  /** `Infinity` unless a source starts it. */
  start: number;
}

/**
 * Notes what the check needs of a volume of speeds, which then need not be kept.
 * @param chosen The nodes to check, in place of a sample.
 */
export function probeTimes(
  { grid: { size }, values }: Volume,
  layout: BrickLayout,
  seeds: Seed[],
  chosen?: Vec3[],
): TimeProbe[] {
  const draw = seededDraw();
  const indexOf = ([x, y, z]: Vec3): number => x + size[0] * (y + size[1] * z);
  const speedAt = (node: Vec3): number => values[indexOf(nodeNear(node, size))];
  const anywhere = (probe: number): Vec3 => {
    let node = drawNode(layout, size, draw);
    // Some stay in walls, which no front may enter.
    for (let left = probe % 8 === 0 ? 0 : TRIES; left > 0 && speedAt(node) === 0; left--)
      node = drawNode(layout, size, draw);
    return node;
  };
  const nearSeed = (probe: number): Vec3 => {
    const { node } = seeds[draw(seeds.length)];
    return probe % 2 === 0 ? node : nodeNear(neighboursOf(node)[draw(6)], size);
  };
  const nodes = chosen ?? [
    ...Array.from({ length: SPREAD_PROBES }, (_, probe) => anywhere(probe)),
    ...Array.from({ length: seeds.length > 0 ? SEED_PROBES : 0 }, (_, probe) => nearSeed(probe)),
  ];
  const starts = new Map(nodes.map((node) => [indexOf(node), Infinity]));
  for (const { node, time } of seeds)
    if (time < (starts.get(indexOf(node)) ?? 0)) starts.set(indexOf(node), time);
  return nodes.map((node) => ({
    node,
    speed: speedAt(node),
    slowest: Math.min(...[node, ...neighboursOf(node)].map((each) => speedAt(each) || Infinity)),
    start: starts.get(indexOf(node))!,
  }));
}

/** Checks finished travel times against the upwind equation, which has just one solution. Rejects with `WrongResult`. */
export async function checkTimes(field: FieldSolve, probes: TimeProbe[]): Promise<void> {
  const { grid, scale } = field.header;
  const lengths = perAxis((axis) => Math.abs(grid.spacing[axis]) / scale);
  const stencils = await readStencils(
    field,
    probes.map(({ node }) => node),
  );
  probes.forEach(({ node, speed, slowest, start }, index) => {
    const steps = perAxis((axis) => lengths[axis] / speed);
    const due = speed > 0 ? Math.min(start / scale, upwindValue(stencils[index], steps)) : Infinity;
    expectWithin(node, stencils[index][0].value, due, due, (SLACK * Math.min(...lengths)) / slowest);
  });
}
