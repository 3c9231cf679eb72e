import { addressOf, layOutBricks, SITE_WORDS } from '../core/grid/bricks.ts';
import type { Engine } from '../core/solver/engine.ts';
import type { FieldHeader, LocalUpdate } from '../core/field/field.ts';
import { volumeOf, type Vec3 } from '../core/grid/grid.ts';
import { problemOf, SEED_RADIUS } from '../core/solver/problem.ts';
import type { Gpu } from './device.ts';
import { createStorage, uploadStorage } from './field-buffers.ts';
import { GpuGuard } from './guard.ts';
import { readWords } from './readback.ts';
import { createPrefixScanKernel } from './prefix-scan/kernel.ts';

const SCAN_TILES = 24;

const SIZE: Vec3 = [32, 16, 16];
const POINTS: Vec3[] = [
  [3.25, 4.5, 11.75],
  [8.125, 7.5, 2.5],
  [27.5, 13.25, 8],
];

/** In voxels. A right solve is off by a tenth of this at the most, and a wrong one by far more. */
const SLACK = 0.02;

/** A solve of so few bricks that takes longer is going round in circles. */
const MAX_ITERATIONS = 200;

/** Whether the single-pass scan gives the running sums of many tiles. */
export async function scansRight({ device, software }: Gpu): Promise<boolean> {
  const guard = new GpuGuard(device);
  const kernel = await guard.explained(createPrefixScanKernel(device, { software, method: 'decoupled' }));
  const count = SCAN_TILES * kernel.tileWords + 1;
  const words = new Uint32Array(count).map((_, i) => Math.imul(i + 1, 0x9e3779b1));
  const [input, output] = guard.run(() => [
    uploadStorage(device, 'known input', words),
    createStorage(device, 'known sums', count),
  ]);
  const scan = guard.run(() => kernel.bind({ input, output, count }));
  try {
    guard.compute('known scan', (pass) => scan.dispatch(pass));
    const sums = await readWords(guard, { buffer: output, first: 0, count });
    return sums.every((sum, i) => sum === (i === 0 ? 0 : (sums[i - 1] + words[i - 1]) >>> 0));
  } finally {
    for (const each of [input, output, scan]) each.destroy();
  }
}

/** The solved values by node, `Infinity` off the grid; or nothing if the solve does not end. */
async function solveKnown(
  engine: Engine,
  update: LocalUpdate,
): Promise<((node: Vec3) => number) | undefined> {
  const layout = layOutBricks(SIZE);
  const extent = { min: POINTS[0], max: POINTS[0] };
  const header: FieldHeader = {
    grid: { size: SIZE, origin: [0, 0, 0], spacing: [1, 1, 1] },
    update,
    scale: 1,
    radius: 0,
    band: Infinity,
    extent,
    hasColor: false,
  };
  const sites = new Float32Array(POINTS.length * SITE_WORDS);
  POINTS.forEach((point, site) => sites.set(point, site * SITE_WORDS));
  async function* batches(): AsyncGenerator<Uint32Array<ArrayBuffer>> {
    yield new Uint32Array(sites.buffer);
  }

  const endless = new AbortController();
  const solve = await engine.seed(
    problemOf(header, layout),
    { points: POINTS.length, [Symbol.asyncIterator]: batches },
    endless.signal,
  );
  let values = new Float32Array();
  try {
    let reports = 0;
    await solve.run(endless.signal, () => void (++reports > MAX_ITERATIONS && endless.abort()));
    const snapshot = await solve.snapshot(0);
    await snapshot.eachPage((page) => void (values = page.values.slice()));
    snapshot.release();
  } catch (error) {
    if (endless.signal.aborted) return undefined;
    throw error;
  } finally {
    solve.destroy();
  }
  return (node) => {
    if (node.some((place, axis) => place < 0 || place >= SIZE[axis])) return Infinity;
    return values[addressOf(layout, node)];
  };
}

/** How far a node is from satisfying the upwind equation, which has just one solution. */
function upwindResidual(valueAt: (node: Vec3) => number, node: Vec3): number {
  const rises = node.map((place, axis) => {
    const [low, high] = [-1, 1].map((step) => valueAt(node.with(axis, place + step) as Vec3));
    return Math.max(valueAt(node) - Math.min(low, high), 0);
  });
  return Math.hypot(...rises) - 1;
}

/** Whether an engine solves a small field right with both updates, judged by brute force and by the equation. */
export async function solvesRight(engine: Engine): Promise<boolean> {
  const updates = ['nearest-point', 'godunov'] as const;
  const solved = await Promise.all(updates.map((update) => solveKnown(engine, update)));
  const [nearest, godunov] = solved;
  if (!nearest || !godunov) return false;
  for (let index = 0; index < volumeOf(SIZE); index++) {
    const node: Vec3 = [
      index % SIZE[0],
      Math.floor(index / SIZE[0]) % SIZE[1],
      Math.floor(index / (SIZE[0] * SIZE[1])),
    ];
    const distance = Math.min(
      ...POINTS.map(([x, y, z]) => Math.hypot(x - node[0], y - node[1], z - node[2])),
    );
    const upwindError = distance < SEED_RADIUS ? godunov(node) - distance : upwindResidual(godunov, node);
    if (!(Math.abs(nearest(node) - distance) < SLACK && Math.abs(upwindError) < SLACK)) return false;
  }
  return true;
}
