import {
  addressOf,
  BRICK_EDGE,
  BRICK_NODES,
  brickGridSize,
  FAR,
  layOutBricks,
  LINK_POSITION,
  LINK_WORDS,
  NO_SOURCE,
  PAGE_BRICKS,
  PAGE_NODES,
  type BrickLayout,
} from '../../core/grid/bricks.ts';
import type { FieldSolve, StartingPoint } from '../../core/solver/engine.ts';
import { IsofrontError } from '../../core/errors.ts';
import { pageIn, type FieldHeader, type FieldPage } from '../../core/field/field.ts';
import { perAxis, volumeOf, type Grid, type Vec3 } from '../../core/grid/grid.ts';
import { fitsTable } from '../../core/grid/plan-grid.ts';
import { problemOf } from '../../core/solver/problem.ts';
import { BRICK, brickWord, HEADER, initialSchedule, WAKE_WHOLE } from '../../core/solver/schedule.ts';
import { spareBuffer, takeBuffer } from '../../core/spare-buffers.ts';
import { TimeSlicer } from '../../core/time-slicer.ts';
import type { PlacedVolume, Volume } from '../../core/field/volume.ts';
import { probeTimes, type TimeProbe } from '../check/times.ts';
import type { JobContext } from '../context.ts';
import { seedsOf, type Seed } from './speed-seeds.ts';

/** No speed may be further than this factor from the typical one: times would leave float32's range. */
const MAX_CONTRAST = 1e9;

/** Four bins to each doubling of the speed. */
const BIN_SHIFT = 21;
const INFINITY_BITS = 0x7f800000;

function nodeAt({ size: [nx, ny] }: Grid, index: number): string {
  return `(${index % nx}, ${Math.floor(index / nx) % ny}, ${Math.floor(index / (nx * ny))})`;
}

/** Counts a page's worth of speeds into their bins, with one of each. Returns the first that is not valid, or -1. */
function countSpeeds(bits: Int32Array, first: number, counts: Int32Array, examples: Int32Array): number {
  for (let index = first, end = Math.min(bits.length, first + PAGE_NODES); index < end; index++) {
    const word = bits[index];
    if (word > 0 && word < INFINITY_BITS) {
      if (counts[word >> BIN_SHIFT]++ === 0) examples[word >> BIN_SHIFT] = index;
    } else if (word << 1 !== 0) {
      return index;
    }
  }
  return -1;
}

/**
 * Checks the speeds, and returns about the upper quartile of those above 0. Fronts mostly travel through the faster
 * parts, so this sets the scale on which the solver's window and tolerance are given.
 */
function typicalSpeed({ grid, values }: Volume): number {
  // Floats from 0 up order as their bits do, so the top bits make a histogram on a logarithmic scale.
  const bits = new Int32Array(values.buffer, values.byteOffset, values.length);
  const counts = new Int32Array(2 ** (31 - BIN_SHIFT));
  const examples = new Int32Array(counts.length);
  for (let first = 0; first < bits.length; first += PAGE_NODES) {
    const bad = countSpeeds(bits, first, counts, examples);
    if (bad < 0) continue;
    const message = `The speed at node ${nodeAt(grid, bad)} is ${values[bad]}. Speeds must be finite and 0 or more; 0 is a wall.`;
    throw new IsofrontError('invalid-argument', message);
  }
  const bins = [...counts.keys()].filter((bin) => counts[bin] > 0);
  let below = 0.75 * counts.reduce((sum, count) => sum + count);
  // A speed that occurs, so that a uniform field has steps of exactly 1.
  const [slowest, typical, fastest] = [
    bins[0],
    bins.find((bin) => (below -= counts[bin]) < 0),
    bins.at(-1),
  ].map((bin) => values[examples[bin ?? 0]]);
  if (slowest * MAX_CONTRAST < typical || fastest > typical * MAX_CONTRAST) {
    const message = `The speeds run from about ${slowest} to ${fastest}, too far apart for float32 times. Set those that stand for walls to 0, and keep the rest within a factor of ${MAX_CONTRAST}.`;
    throw new IsofrontError('invalid-argument', message);
  }
  return typical;
}

/** Refuses a grid of speeds that an engine cannot hold. */
export function checkSpeedGrid(grid: Grid, maxBricks: number): void {
  if (fitsTable(grid) && volumeOf(brickGridSize(grid.size)) <= maxBricks) return;
  const side = Math.floor(Math.cbrt(maxBricks)) * BRICK_EDGE;
  const message = `A grid of ${grid.size.join(' × ')} nodes is too large for this device, which holds about ${side}³. Use a coarser or smaller grid.`;
  throw new IsofrontError('grid-too-large', message);
}

/** Sets a page's source words to its slownesses, relative to the typical one. Nodes past the grid are walls. */
function fillSlownesses(
  { index, sources }: FieldPage,
  { links, bricks }: BrickLayout,
  { grid, values }: Volume,
  typical: number,
): void {
  const slowness = new Float32Array(sources.fill(NO_SOURCE).buffer, sources.byteOffset, PAGE_NODES);
  const [nx, ny, nz] = grid.size;
  for (
    let slot = Math.max(1, index * PAGE_BRICKS);
    slot < (index + 1) * PAGE_BRICKS && slot <= bricks;
    slot++
  ) {
    const [x0, y0, z0] = perAxis((axis) => links[slot * LINK_WORDS + LINK_POSITION + axis] * BRICK_EDGE);
    const width = Math.min(BRICK_EDGE, nx - x0);
    for (let z = 0; z < Math.min(BRICK_EDGE, nz - z0); z++)
      for (let y = 0; y < Math.min(BRICK_EDGE, ny - y0); y++) {
        const from = x0 + nx * (y0 + y + ny * (z0 + z));
        const to = (slot % PAGE_BRICKS) * BRICK_NODES + BRICK_EDGE * (y + BRICK_EDGE * z);
        for (let x = 0; x < width; x++)
          if (values[from + x] > 0) slowness[to + x] = typical / values[from + x];
      }
  }
}

/** The solve before its first iteration, in the form in which engines take one up. */
function startingPoint(
  header: FieldHeader,
  layout: BrickLayout,
  speed: Volume,
  typical: number,
  seeds: Seed[],
  slicer: TimeSlicer,
): StartingPoint {
  const schedule = initialSchedule(layout);
  for (let slot = 1; slot <= layout.bricks; slot++)
    schedule[brickWord(slot, BRICK.STAMP)] = schedule[HEADER.ITERATION];
  const seedsByPage = new Map<number, [node: number, value: number][]>();
  for (const { node, time } of seeds) {
    const address = addressOf(layout, node);
    const slot = Math.floor(address / BRICK_NODES);
    const page = Math.floor(address / PAGE_NODES);
    const list = seedsByPage.get(page) ?? [];
    list.push([address % PAGE_NODES, time / header.scale]);
    seedsByPage.set(page, list);
    schedule[brickWord(slot, BRICK.KEY)] = 0;
    schedule[brickWord(slot, BRICK.WAKE)] = WAKE_WHOLE;
  }
  return {
    readSchedule: async () => schedule,
    readSites: async () => new Uint32Array(),
    async eachPage(use): Promise<void> {
      const buffer = takeBuffer();
      for (let index = 0; index < layout.pages; index++) {
        const page = pageIn(buffer, index);
        const values = page.values.fill(FAR);
        for (const [node, value] of seedsByPage.get(index) ?? [])
          values[node] = Math.min(values[node], value);
        fillSlownesses(page, layout, speed, typical);
        await use(page);
        if (slicer.isDue) await slicer.yield();
      }
      spareBuffer(buffer);
    },
  };
}

/**
 * Starts a solve of the time from the nearest source to each node. Pass it to `solveField` as its seed.
 * @param probed The nodes that a check is to look at, in place of a sample.
 */
export async function seedTravelTime(
  speed: PlacedVolume,
  sources: Vec3[],
  sourceRadius: number,
  context: Pick<JobContext, 'engine' | 'signal'>,
  probed?: Vec3[],
): Promise<FieldSolve & { probes: TimeProbe[] }> {
  const { values, grid, ...frame } = speed;
  checkSpeedGrid(grid, context.engine.maxBricks);
  const typical = typicalSpeed(speed);
  const [nx, ny] = grid.size;
  const slicer = new TimeSlicer(context.signal);
  const seeds = await seedsOf(
    grid,
    (x, y, z) => values[x + nx * (y + ny * z)],
    sources,
    sourceRadius,
    slicer,
  );

  const ends = [
    grid.origin,
    perAxis((axis) => grid.origin[axis] + (grid.size[axis] - 1) * grid.spacing[axis]),
  ];
  const header: FieldHeader = {
    ...frame,
    grid,
    update: 'speed',
    scale: Math.min(...grid.spacing.map(Math.abs)) / typical,
    radius: 0,
    band: Infinity,
    extent: {
      min: perAxis((axis) => Math.min(ends[0][axis], ends[1][axis])),
      max: perAxis((axis) => Math.max(ends[0][axis], ends[1][axis])),
    },
    hasColor: false,
  };
  const layout = layOutBricks(grid.size);
  const start = startingPoint(header, layout, speed, typical, seeds, slicer);
  const solve = await context.engine.restore(problemOf(header, layout), start, context.signal);
  return { header, layout, solve, probes: probeTimes(speed, layout, seeds, probed) };
}
