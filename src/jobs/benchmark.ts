import type { BenchmarkResult, BenchmarkRun, BenchmarkSeries, ScanBenchmark } from '../core/job/benchmark.ts';
import { BRICK_EDGE, layOutBricks, SITE_WORDS } from '../core/grid/bricks.ts';
import type { Engine, SiteStream } from '../core/solver/engine.ts';
import { toIsofrontError } from '../core/errors.ts';
import { denseValues } from '../core/field/reader.ts';
import type { FieldHeader, LocalUpdate } from '../core/field/field.ts';
import { perAxis } from '../core/grid/grid.ts';
import { problemOf } from '../core/solver/problem.ts';
import type { MeasuredEngine, HostContext, Platform } from './context.ts';
import { MemoryCheckpoints } from '../core/solver/memory-checkpoints.ts';

const POINTS = 20_000;
const UPDATES: LocalUpdate[] = ['nearest-point', 'godunov'];

/** Each has at most 3.4 times the nodes of the one before, which bounds the last run's time. */
const RESOLUTIONS = [32, 48, 64, 96, 128, 192, 256, 384];

/** An untimed solve of this size compiles the shaders, and warms the JavaScript. */
const WARM_UP_RESOLUTION = 24;

/** A series ends with the first solve that takes this long: several of Firefox's readbacks of 100 ms. */
const LONG_ENOUGH_MS = 700;

/** The solver's share of the job's progress. The scan has the rest. */
const SOLVER_SHARE = 0.9;

type Context = Pick<HostContext, 'platform' | 'signal' | 'progress' | 'warn'>;

/** A bumpy sphere in the middle of the grid: the same shape, from the same seed, at every resolution. */
function syntheticSites(resolution: number): SiteStream {
  let state = 1;
  const random = (): number => (state = (state * 48271) % 0x7fffffff) / 0x7fffffff;
  const floats = new Float32Array(POINTS * SITE_WORDS);
  for (let at = 0; at < floats.length; at += SITE_WORDS) {
    const [z, angle] = [2 * random() - 1, 2 * Math.PI * random()];
    const radius = 0.35 + 0.05 * Math.sin(5 * angle) * Math.sin(6 * z);
    const ring = Math.sqrt(1 - z * z);
    const direction = [ring * Math.cos(angle), ring * Math.sin(angle), z];
    floats.set(
      perAxis((axis) => (0.5 + radius * direction[axis]) * (resolution - 1)),
      at,
    );
  }
  return {
    points: POINTS,
    async *[Symbol.asyncIterator](): AsyncGenerator<Uint32Array<ArrayBuffer>> {
      yield new Uint32Array(floats.buffer);
    },
  };
}

function headerFor(resolution: number, update: LocalUpdate): FieldHeader {
  return {
    grid: { size: perAxis(() => resolution), origin: [0, 0, 0], spacing: [1, 1, 1] },
    extent: { min: [0, 0, 0], max: perAxis(() => resolution - 1) },
    update,
    scale: 1,
    radius: 0,
    band: Infinity,
    hasColor: false,
  };
}

/** Times one solve. Its values are read, if they are wanted, after the clock has stopped. */
async function timeSolve(
  engine: Engine,
  header: FieldHeader,
  signal: AbortSignal,
  wantValues: boolean,
): Promise<{ run: BenchmarkRun; values?: Float32Array }> {
  const [resolution] = header.grid.size;
  const [layout, sites] = [layOutBricks(header.grid.size), syntheticSites(resolution)];
  const start = performance.now();
  const solve = await engine.seed(problemOf(header, layout), sites, signal);
  try {
    const seeded = performance.now();
    let counts: BenchmarkRun['counts'] = {};
    await solve.run(signal, ({ phase, fraction: _, ...latest }) => {
      if (phase === 'done') counts = latest;
    });
    // Some browsers' clocks step by a millisecond or more.
    const solveMs = Math.max(1, performance.now() - seeded);
    const nodesPerSecond = Math.round((1000 * resolution ** 3) / solveMs);
    const [seedMs, roundedMs] = [seeded - start, solveMs].map((ms) => Math.round(10 * ms) / 10);
    const run = { resolution, seedMs, solveMs: roundedMs, nodesPerSecond, counts };
    if (!wantValues) return { run };
    const copy = new MemoryCheckpoints();
    await copy.save({ header, layout, solve });
    return { run, values: await denseValues((await copy.load())!) };
  } finally {
    solve.destroy();
  }
}

/** The largest difference between two fields, in voxels, and whether their update allows it. */
function compare(
  values: Float32Array,
  reference: Float32Array,
  update: LocalUpdate,
): { difference: number; agrees: boolean } {
  let [difference, largest] = [0, 0];
  for (let node = 0; node < reference.length; node++) {
    difference = Math.max(difference, Math.abs(values[node] - reference[node]));
    largest = Math.max(largest, reference[node]);
  }
  // Which nearer point a node misses depends on the order of its updates, so `nearest-point` has more room.
  return { difference, agrees: difference <= (update === 'godunov' ? 1e-4 * largest : 0.5) };
}

/** How near a series is to its end, from 0 to 1. */
function shareDone({ runs }: BenchmarkSeries): number {
  return Math.min(
    1,
    Math.max((runs.at(-1)?.solveMs ?? 0) / LONG_ENOUGH_MS, runs.length / RESOLUTIONS.length),
  );
}

/** Raises the resolution for each measuredEngine until its solve is long enough. The first is the reference. */
async function measure(
  measuredEngines: MeasuredEngine[],
  update: LocalUpdate,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<BenchmarkSeries[]> {
  const all = measuredEngines.map(({ engine, shape }): BenchmarkSeries => ({
    engine: engine.name,
    ...(shape && { shape }),
    update,
    runs: [],
    agrees: true,
  }));
  for (const { engine } of measuredEngines)
    await timeSolve(engine, headerFor(WARM_UP_RESOLUTION, update), signal, false);

  const climbing = new Set(measuredEngines.keys());
  for (const resolution of RESOLUTIONS) {
    let reference: Float32Array | undefined;
    for (const index of climbing) {
      const [{ engine }, series] = [measuredEngines[index], all[index]];
      const wantValues = index === 0 ? climbing.size > 1 : reference !== undefined;
      try {
        const { run, values } = await timeSolve(engine, headerFor(resolution, update), signal, wantValues);
        if (index === 0) reference = values;
        else if (values && reference) {
          const { difference, agrees } = compare(values, reference, update);
          run.difference = difference;
          series.agrees &&= agrees;
        }
        series.runs.push(run);
        const next = RESOLUTIONS[series.runs.length];
        if (shareDone(series) === 1 || (next / BRICK_EDGE) ** 3 > engine.maxBricks) climbing.delete(index);
      } catch (error) {
        // A device with little memory still has its smaller runs to show.
        if (series.runs.length === 0 || toIsofrontError(error).code !== 'out-of-memory') throw error;
        climbing.delete(index);
      }
      onProgress(all.reduce((sum, each) => sum + shareDone(each), 0) / all.length);
    }
  }
  return all;
}

async function measureScan(
  timePrefixScans: Platform['timePrefixScans'],
  context: Context,
): Promise<ScanBenchmark | undefined> {
  try {
    const scan = await timePrefixScans?.(context.signal);
    if (scan && !scan.exact)
      context.warn(
        'The scan gave wrong sums. Use the CPU engine on this device, and please report these figures.',
      );
    return scan;
  } catch (error) {
    if (toIsofrontError(error).code !== 'out-of-memory') throw error;
    context.warn('There was too little memory to measure the scan.');
    return undefined;
  }
}

/** Times every engine and kernel shape of this device with both updates, then the scan, and checks their results. */
export async function runBenchmark(context: Context): Promise<BenchmarkResult> {
  context.progress('measure', 0);
  const { browser, adapter, cpu, gpu, timePrefixScans } = await context.platform();
  if (!adapter) context.warn('This browser has no WebGPU, so only the CPU engine was measured.');
  const series: BenchmarkSeries[] = [];
  for (const [done, update] of UPDATES.entries()) {
    const onProgress = (fraction: number): void =>
      context.progress('measure', (SOLVER_SHARE * (done + fraction)) / UPDATES.length);
    series.push(...(await measure([{ engine: cpu }, ...gpu], update, context.signal, onProgress)));
  }
  for (const { shape, update } of series.filter(({ agrees }) => !agrees)) {
    context.warn(
      `WebGPU (${shape} kernel, ${update}) disagrees with the CPU. Use the CPU engine on this device, and please report these figures.`,
    );
  }
  const scan = await measureScan(timePrefixScans, context);
  return { browser, ...(adapter && { adapter }), points: POINTS, series, ...(scan && { scan }) };
}
