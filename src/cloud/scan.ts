import type { Cloud, CloudInfo, CloudPart, PointBatch, PointInput, Sought } from '../core/cloud.ts';
import { boxesMeet } from '../core/grid/grid.ts';
import { solvedBox } from '../core/grid/solved-box.ts';
import { memoized } from '../core/memoized.ts';
import { spareBuffer } from '../core/spare-buffers.ts';
import { despiteLostHelpers } from '../core/threads.ts';
import type { PointRun, ReadOptions } from '../formats/points/point-reader.ts';
import { ClassFilter, noiseWarnings } from './class-filter.ts';
import { headerInfo } from './headers.ts';
import { withZipsOpened } from './open-input.ts';
import { passOver, type PassPlan, type PassStep } from './pass.ts';
import { fullColorOf, toBytes } from './survey/colors.ts';
import { mergeFacts, solvingFrame, withCrop, type SolvingFrame } from './survey/merge.ts';
import { isComplete, SurveyKeeper } from './survey/stored.ts';
import { cropOfStrays, PointSample } from './survey/strays.ts';
import { factsOf, seekIn, type InputFacts, type Survey } from './survey/survey.ts';

/** A scan that decodes to more than this is decoded again for each use, and not kept. */
export const CACHE_BYTES = 200e6;

/** Thrown at the end of a pass over a guessed cloud that turned out otherwise. The scan is surveyed by then. */
export class WrongGuess extends Error {}

type Step = Pick<PassStep, 'runs' | 'input' | 'place' | 'next' | 'progress'>;

function bytesOf({ positions, colors }: PointRun): number {
  return positions.byteLength + (colors?.byteLength ?? 0);
}

/** The same step in arrays that nothing else will fill. */
function kept({ runs, input, place, next, progress }: Step): Step {
  const copy = (run: PointRun): PointRun =>
    run.classes
      ? { positions: run.positions.slice(), colors: run.colors?.slice(), classes: run.classes.slice() }
      : run;
  return { runs: runs.map(copy), input, place, next, progress };
}

/**
 * One or more inputs that make one cloud, with what is known of them: their summary, and the box of each chunk. The
 * inputs must stay readable and unchanged while it is in use.
 */
export class Scan {
  readonly #inputs: PointInput[];
  readonly #options: ReadOptions;
  readonly #filter: ClassFilter | undefined;
  readonly #keeper: SurveyKeeper;
  #survey: Survey = { inputs: [], sample: new PointSample().state };
  /** Every chunk, if the pass that surveyed them could keep them all. */
  #cache: Step[] | undefined;
  /** The colours of the batch that is on loan. */
  #colors = new Uint8Array();

  private constructor(inputs: PointInput[], options: ReadOptions) {
    this.#inputs = inputs;
    // Helpers know the decoder by the identity of its bytes.
    this.#options = { ...options, loadLazWasm: memoized(() => options.loadLazWasm()) };
    this.#filter = ClassFilter.of(options);
    this.#keeper = new SurveyKeeper(options);
  }

  /** Takes up the stored survey, if there is one. */
  static async open(inputs: PointInput[], options: ReadOptions): Promise<Scan> {
    const scan = new Scan(await withZipsOpened(inputs, options), options);
    scan.#survey = (await scan.#keeper.load(options.within !== undefined)) ?? scan.#survey;
    return scan;
  }

  /**
   * The cloud that a job solves. Its `info` has the coordinates as the files do; its batches are in local metres when
   * those are degrees. What is not yet surveyed is read first, and its points may keep `cacheBytes`.
   */
  async cloud(cacheBytes: number = CACHE_BYTES): Promise<Cloud> {
    if (!isComplete(this.#survey)) await despiteLostHelpers(() => this.#completeSurvey(cacheBytes));
    const { info, frame } = this.#describe();
    const survey = this.#survey;
    // The index counts the points of every class.
    const seek: Cloud['seek'] = this.#filter ? undefined : (points): Sought => seekIn(survey, points);
    return { info, batches: (part) => this.#batches(frame, part), seek };
  }

  /**
   * For a scan that is not surveyed, the cloud that its headers promise, so that one pass can survey and use it. That pass
   * ends in a `WrongGuess` unless the true facts satisfy `holds`, and its batches were what the true cloud's are.
   */
  async guess(holds: (info: CloudInfo) => boolean): Promise<Cloud | undefined> {
    const claimed = isComplete(this.#survey) ? undefined : await headerInfo(this.#inputs, this.#options);
    if (!claimed) return undefined;
    const frame = solvingFrame(claimed.facts, claimed.info);
    const check = (): void => {
      const found = this.#describe();
      if (!this.hasSteadyColors || found.frame.key !== frame.key || !holds(found.info))
        throw new WrongGuess();
    };
    return {
      info: { ...claimed.info, ...frame.boxes },
      batches: (part) => this.#batches(frame, part, check),
    };
  }

  /** Whether each input's first points had the colour depth of all that were read. */
  get hasSteadyColors(): boolean {
    return this.#survey.inputs.every(
      ({ measure, firstFullColor = 0 }) => firstFullColor === fullColorOf(measure.colors),
    );
  }

  /** Resolves once what was found out is stored. */
  settled(): Promise<void> {
    return this.#keeper.settled();
  }

  #facts(): InputFacts[] {
    return this.#survey.inputs.map(({ facts }) => facts!);
  }

  #describe(): { info: CloudInfo; frame: SolvingFrame } {
    const { inputs, crop } = this.#survey;
    const whole = mergeFacts(this.#facts(), this.#inputs);
    // Of a part, only the header tells where the rest lies.
    const filter = inputs.some(({ isPartial }) => isPartial) ? undefined : this.#filter;
    const merged = {
      ...whole,
      warnings: [...whole.warnings, ...noiseWarnings(whole, this.#filter)],
      ...filter?.extentOf(
        inputs.map(({ measure }) => measure),
        whole,
      ),
    };
    const frame = solvingFrame(this.#facts(), whole, merged);
    return { info: withCrop({ ...merged, ...frame.boxes }, crop), frame };
  }

  /** A pass that adds to the survey, and saves it now and then. */
  async *#pass(plan: PassPlan): AsyncGenerator<PassStep> {
    const survey = this.#survey;
    const sample = survey.sample && new PointSample(survey.sample);
    let progress = 0;
    const save = (): Promise<void> => {
      if (sample && survey.sample) survey.sample = sample.state;
      return this.#keeper.save(survey, progress);
    };
    try {
      for await (const step of passOver(this.#inputs, survey, plan, this.#options)) {
        progress = step.progress;
        if (step.isNew) for (const { positions } of step.runs) sample?.add(positions);
        if (step.isNew && this.#keeper.isDue) void save();
        yield step;
        // Only runs with classes lie in spare buffers.
        for (const { positions, classes } of step.runs)
          if (classes) spareBuffer(positions.buffer as ArrayBuffer);
      }
      if (!sample) return;
      const whole = mergeFacts(this.#facts(), this.#inputs);
      const frame = solvingFrame(this.#facts(), whole);
      const isPartial = survey.inputs.some((input) => input.isPartial);
      survey.crop = isPartial
        ? undefined
        : cropOfStrays(frame.toSolve(sample.positions()), solvedBox({ ...whole, ...frame.boxes }));
      survey.sample = undefined;
    } finally {
      if (sample) void save();
    }
  }

  async #completeSurvey(cacheBytes: number): Promise<void> {
    const { onPreview, onProgress } = this.#options;
    let cache: Step[] | undefined = this.#survey.inputs.length === 0 ? [] : undefined;
    let bytes = 0;
    for await (const step of this.#pass({})) {
      onProgress?.(step.progress);
      for (const run of step.runs) {
        bytes += bytesOf(run);
        // The depth of the colours is certain only at the end, and so is whether the points are in degrees.
        onPreview?.(() => this.#previewOf(run, step));
      }
      // A scan that is heading for twice the cache never gets to fill it.
      if (bytes > cacheBytes * Math.min(1, 2 * step.progress)) cache = undefined;
      cache?.push(kept(step));
    }
    onProgress?.(1);
    this.#cache = cache;
  }

  #previewOf(run: PointRun, step: PassStep): PointBatch | undefined {
    const facts = factsOf(step.input, step.reader, []);
    const batch = facts.degrees ? undefined : this.#batchOf(run, step);
    return batch && { ...batch, positions: solvingFrame([facts], facts.info).toSolve(batch.positions) };
  }

  readonly #colorRoom = (length: number): Uint8Array =>
    (this.#colors.length < length ? (this.#colors = new Uint8Array(length)) : this.#colors).subarray(
      0,
      length,
    );

  #batchOf(run: PointRun, { input, progress }: Step): PointBatch | undefined {
    const { positions, colors, classes } = this.#filter?.apply(run) ?? run;
    if (positions.length === 0) return undefined;
    const bytes = toBytes(colors, fullColorOf(input.measure.colors), this.#colorRoom);
    return { positions, ...(bytes && { colors: bytes }), ...(classes && { classes }), progress };
  }

  async *#batches(
    frame: SolvingFrame,
    { box, from = [0, 0] }: CloudPart = {},
    check?: () => void,
  ): AsyncGenerator<PointBatch> {
    const matters: PassPlan['matters'] = box && ((chunk) => boxesMeet(frame.boxOf(chunk), box));
    const cached = this.#cache?.filter(
      ({ next }) => next[0] > from[0] || (next[0] === from[0] && next[1] > from[1]),
    );
    for await (const step of cached ?? this.#pass({ from, matters })) {
      this.#options.signal?.throwIfAborted();
      if ('isWanted' in step && !step.isWanted) continue;
      for (const run of step.runs) {
        const batch = this.#batchOf(run, step);
        if (batch)
          yield {
            ...batch,
            positions: frame.toSolve(batch.positions),
            ...(run === step.runs.at(-1) && { next: step.next }),
          };
      }
    }
    check?.();
  }
}

/** Reads inputs through, and gives their cloud. */
export async function openCloud(
  inputs: PointInput | PointInput[],
  options: ReadOptions,
  cacheBytes?: number,
): Promise<Cloud> {
  return (await Scan.open([inputs].flat(), options)).cloud(cacheBytes);
}
