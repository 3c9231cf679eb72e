import { Scan, WrongGuess } from '../../cloud/scan.ts';
import type { Cloud, CloudInfo, PointTap } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { solvedBox } from '../../core/grid/solved-box.ts';
import { checkPointOptions } from '../../core/job/check-spec.ts';
import type { DistanceOptions } from '../../core/job/spec.ts';
import { neededBox } from '../../core/solver/counted-box.ts';
import { startAt, type Checkpoint, type FieldSolve, type Solve } from '../../core/solver/engine.ts';
import { problemOf } from '../../core/solver/problem.ts';
import { seedChecked } from '../check/seeding.ts';
import type { JobContext } from '../context.ts';
import { SOLVE_START, solveField } from '../solve-field.ts';
import { checkSize, layOut } from './layout.ts';
import { keyOf, planField, warningsOf, type Plan } from './plan.ts';
import { READ_END, SiteReader, SURVEY_END } from './reading.ts';
import { seedRegion } from './region.ts';
import type { SiteLog } from './site-log.ts';

/** Positions are float32 in voxels, which keeps a thousandth of one up to here. */
const EXACT_NODES = 2 ** 14;
const LONG_GRID = `The grid is more than ${EXACT_NODES} nodes long, so at its far end float32 leaves errors of up to 0.004 voxel. Solve it as several regions for 0.001.`;

function noPointInBounds(cloud: CloudInfo): IsofrontError {
  const { min, max } = solvedBox(cloud);
  const message = `No point lies within \`bounds\`. The cloud runs from (${min.join(', ')}) to (${max.join(', ')}): move or widen the bounds.`;
  return new IsofrontError('empty-input', message);
}

/** Takes a job from its input to a solve. */
class DistanceStart {
  readonly #options: DistanceOptions;
  readonly #context: JobContext;
  readonly #maxBricks: number;
  #scan: Scan | undefined;
  #tap: PointTap | undefined;

  constructor(options: DistanceOptions, context: JobContext) {
    const { engine, cpu } = context;
    [this.#options, this.#context] = [options, context];
    this.#maxBricks = options.region ? Math.min(engine.maxBricks, cpu.maxBricks) : engine.maxBricks;
  }

  async seed(): Promise<FieldSolve> {
    const [options, context] = [this.#options, this.#context];
    const { engine, cpu, signal } = context;
    this.#openTap();
    const scan = await this.#openScan();
    let log = await this.#readByHeaders(scan);
    const { plan, reader, info } = await this.#planFor(scan);
    const { header } = plan;
    if (!log && reader.wantsLog)
      log = await reader.fillLog(`${keyOf(plan)}${scan.hasSteadyColors}`, SURVEY_END, this.#follow);

    const isExact = header.update === 'exact';
    const start = log ? READ_END : SURVEY_END;
    const report = (share: number): void =>
      void (isExact || context.progress('seed', start + (SOLVE_START - start) * share));
    const sites = reader.sites(log, this.#follow, report, (points) => this.#reviewCount(points, info));
    context.progress('seed', start);
    const layout = await layOut(plan, sites, this.#maxBricks, signal);
    const problem = problemOf(header, layout);
    if (isExact) {
      if (Math.max(...header.grid.size) > EXACT_NODES) context.warn(LONG_GRID);
      // It reads as it solves.
      return { header, layout, solve: await cpu.exact(problem, sites, undefined, signal) };
    }
    const solve = await (options.region
      ? seedRegion(problem, sites, context)
      : engine.name === 'webgpu'
        ? seedChecked(engine, problem, sites, signal)
        : engine.seed(problem, sites, signal));
    log?.release();
    this.#closeTap();
    return { header, layout, solve };
  }

  /** The exact method may still have points to take. */
  async resumeExact(checkpoint: Checkpoint): Promise<Solve> {
    const { plan, reader, info } = await this.#planFor(await this.#openScan());
    // An earlier release may have read the same scan otherwise, and the rest of its points would not fit.
    if (keyOf(plan) !== keyOf({ ...plan, header: checkpoint.header }))
      throw new IsofrontError('storage-damaged', 'The saved progress is that of another grid. Start again.');
    const sites = reader.sites(
      undefined,
      this.#follow,
      () => undefined,
      (points) => this.#reviewCount(points, info),
    );
    const { cpu, signal } = this.#context;
    return cpu.exact(problemOf(checkpoint.header, checkpoint.layout), sites, startAt(checkpoint), signal);
  }

  async close(): Promise<void> {
    this.#closeTap();
    await this.#scan?.settled();
  }

  readonly #follow = (cloud: Cloud): Cloud => this.#tap?.follow(cloud) ?? cloud;

  #openTap(): void {
    this.#closeTap();
    this.#tap = this.#context.tapPoints?.();
  }

  #closeTap(): void {
    this.#tap?.close();
    this.#tap = undefined;
  }

  async #openScan(): Promise<Scan> {
    const context = this.#context;
    context.progress('read', 0);
    return (this.#scan = await Scan.open(await context.points(), {
      ...checkPointOptions(this.#options),
      within: neededBox(this.#options),
      signal: context.signal,
      threads: context.threads,
      store: context.scanStore,
      loadLazWasm: () => context.loadLazWasm(),
      onPreview: (batch) => this.#tap?.preview(batch),
      onProgress: (fraction) => context.progress('read', SURVEY_END * fraction),
    }));
  }

  /** The plan for a cloud, unless it has none that the engine could solve. */
  #tryPlan(info: CloudInfo): Plan | undefined {
    try {
      const plan = planField(info, this.#options);
      checkSize(plan, this.#maxBricks);
      this.#context.checkGrid?.(plan.header.grid);
      return plan;
    } catch (error) {
      if (error instanceof IsofrontError) return undefined;
      throw error;
    }
  }

  /** Surveys the scan and reads its sites in one pass, on the grid that its headers imply. Nothing if they prove wrong. */
  async #readByHeaders(scan: Scan): Promise<SiteLog | undefined> {
    const guess = await scan.guess((info) => {
      const found = this.#tryPlan(info);
      return found !== undefined && keyOf(found) === keyOf(plan!);
    });
    const plan = guess && this.#tryPlan(guess.info);
    if (!plan) return undefined;
    try {
      return await new SiteReader(guess, plan, this.#options, this.#context).fillLog(
        `${keyOf(plan)}true`,
        0,
        this.#follow,
      );
    } catch (error) {
      if (!(error instanceof WrongGuess)) throw error;
      this.#openTap();
      return undefined;
    }
  }

  async #planFor(scan: Scan): Promise<{ plan: Plan; reader: SiteReader; info: CloudInfo }> {
    const [options, context] = [this.#options, this.#context];
    const cloud = await scan.cloud();
    const { info } = cloud;
    for (const warning of warningsOf(info, options)) context.warn(warning);
    const plan = planField(info, options);
    checkSize(plan, this.#maxBricks);
    context.checkGrid?.(plan.header.grid);
    return { plan, info, reader: new SiteReader(cloud, plan, options, context) };
  }

  #reviewCount(used: number, info: CloudInfo): void {
    const { region, band } = this.#options;
    // A region with nothing within its band is a field that reads as the band.
    if (region && band !== undefined) return;
    if (used === 0) throw noPointInBounds(info);
    if (used < info.points)
      this.#context.warn(
        `${info.points - used} of ${info.points} points lie outside the bounds, and were left out.`,
      );
  }
}

/** Turns a point cloud into its distance field. */
export async function runDistance(options: DistanceOptions, given: JobContext): Promise<void> {
  const isExact = options.update === 'exact';
  const context = isExact ? { ...given, engine: given.cpu, followsGpu: false } : given;
  const start = new DistanceStart(options, context);
  try {
    await solveField(
      context,
      () => start.seed(),
      isExact ? (checkpoint): Promise<Solve> => start.resumeExact(checkpoint) : undefined,
    );
  } finally {
    await start.close();
  }
}
