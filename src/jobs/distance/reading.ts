import type { Cloud, ScanCursor } from '../../core/cloud.ts';
import { brickGridSize, SITE_WORDS } from '../../core/grid/bricks.ts';
import { encloses, volumeOf } from '../../core/grid/grid.ts';
import { solvedBox } from '../../core/grid/solved-box.ts';
import type { DistanceOptions } from '../../core/job/spec.ts';
import type { SiteSource, SiteStream } from '../../core/solver/engine.ts';
import type { JobContext } from '../context.ts';
import { CHECKPOINT_INTERVAL } from '../solve-field.ts';
import type { Plan } from './plan.ts';
import { MAX_KEPT_SITES, SiteLog } from './site-log.ts';
import { readSites, type SiteBatch, type Sites } from './sites.ts';

/** Thinning pays with more points than this to a brick, or than this in all. */
const DENSE = 64;
const MANY_POINTS = 2 ** 21;

/** The shares of the progress bar at which surveying a scan, and reading its sites, end. */
export const SURVEY_END = 0.1;
export const READ_END = 0.22;

/** How a job turns a cloud into sites. */
export class SiteReader {
  readonly #cloud: Cloud;
  readonly #plan: Plan;
  readonly #options: DistanceOptions;
  readonly #context: JobContext;
  readonly #thins: boolean;

  constructor(cloud: Cloud, plan: Plan, options: DistanceOptions, context: JobContext) {
    [this.#cloud, this.#plan, this.#options, this.#context] = [cloud, plan, options, context];
    const bricks = volumeOf(brickGridSize(plan.header.grid.size));
    this.#thins = options.update !== 'exact' && cloud.info.points > Math.min(DENSE * bricks, MANY_POINTS);
  }

  /** Whether a log would spare the job a pass, or let it resume. */
  get wantsLog(): boolean {
    const mayFit = this.#thins || this.#cloud.info.points <= MAX_KEPT_SITES;
    return this.#checkpoints !== undefined || (this.#plan.header.band < Infinity && mayFit);
  }

  /** Nothing thins the exact method's sites, which could take more room than the scan. It checkpoints its field as it reads. */
  get #checkpoints(): JobContext['checkpoints']['reading'] {
    return this.#options.update === 'exact' ? undefined : this.#context.checkpoints.reading;
  }

  /**
   * Reads the cloud into a log, from its last checkpoint.
   * @param follow Shares a pass that starts at the beginning.
   */
  async fillLog(key: string, start: number, follow: (cloud: Cloud) => Cloud): Promise<SiteLog> {
    const context = this.#context;
    const log = await SiteLog.open(key, this.#checkpoints);
    let due = performance.now() + context.firstCheckpointAfter;
    let fraction = start;
    const failure = new AbortController();
    let saving: Promise<void> | undefined;
    try {
      for await (const batch of this.#pass(log.cursor ? this.#cloud : follow(this.#cloud), log.cursor)) {
        failure.signal.throwIfAborted();
        log.add(batch);
        fraction = start + (READ_END - start) * batch.progress;
        context.progress(start === 0 ? 'read' : 'seed', fraction);
        if (saving || !log.canSave || performance.now() < due) continue;
        due = performance.now() + CHECKPOINT_INTERVAL;
        saving = log.save(fraction).then(
          () => (saving = undefined),
          (error: unknown) => failure.abort(error),
        );
      }
    } catch (error) {
      await saving;
      if (error === context.signal.reason && context.willResume() && log.canSave && !failure.signal.aborted)
        await log.save(fraction);
      throw error;
    }
    await saving;
    failure.signal.throwIfAborted();
    return log;
  }

  /**
   * The sites, from the log if it has them all, and else from the cloud again.
   * @param onEnd Told, at the end of each pass, how many points counted.
   */
  sites(
    log: SiteLog | undefined,
    follow: (cloud: Cloud) => Cloud,
    onProgress: (share: number) => void,
    onEnd: (points: number) => void,
  ): SiteStream & SiteSource {
    const whole = log?.isWhole ? log : undefined;
    const countsAll = !this.#thins && encloses(this.#plan.counted, solvedBox(this.#cloud.info));
    const seek = whole || !countsAll ? undefined : this.#cloud.seek;
    const pass = (cursor?: ScanCursor): AsyncIterable<SiteBatch> =>
      this.#pass(cursor ? this.#cloud : follow(this.#cloud), cursor);
    async function* from(skipped: number): AsyncGenerator<Sites> {
      const { cursor, before = 0 } = (skipped > 0 && seek?.(skipped)) || {};
      let [seen, points] = [before, whole?.points ?? before];
      for await (const item of whole?.blocks() ?? pass(cursor)) {
        const batch = 'sites' in item ? item : { sites: item, points: 0, progress: seen / whole!.sites };
        const wanted = batch.sites.subarray(Math.max(0, skipped - seen) * SITE_WORDS);
        seen += batch.sites.length / SITE_WORDS;
        points += batch.points;
        if (wanted.length > 0) yield wanted;
        onProgress(batch.progress);
      }
      onEnd(points);
    }
    return {
      points: Math.max(1, whole?.sites ?? this.#cloud.info.points),
      from,
      [Symbol.asyncIterator]: () => from(0),
    };
  }

  #pass(cloud: Cloud, from?: SiteLog['cursor']): AsyncIterable<SiteBatch> {
    const { cpu, threads, signal } = this.#context;
    const { header } = this.#plan;
    if (this.#thins) threads.start();
    const thin = this.#thins ? (sites: Sites): Promise<Sites> => cpu.thin(sites, header, signal) : undefined;
    return readSites(cloud, this.#plan, { thin, threads }, from);
  }
}
