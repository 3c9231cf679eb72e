import { CACHE_BYTES, Scan } from '../cloud/scan.ts';
import type { Cloud } from '../core/cloud.ts';
import { checkPointOptions } from '../core/job/check-spec.ts';
import { encloses, overlapOf, perAxis, type Box } from '../core/grid/grid.ts';
import { solvedBox } from '../core/grid/solved-box.ts';
import type { PointOptions } from '../core/job/spec.ts';
import { neededBox } from '../core/solver/counted-box.ts';
import { TimeSlicer } from '../core/time-slicer.ts';
import type { ReadOptions } from '../formats/points/point-reader.ts';
import type { JobContext, SourceScan } from './context.ts';

/** The most coordinates that are visited without a look at the clock. */
const RUN = 3 * 2 ** 14;

export type PointsContext = Pick<JobContext, 'signal' | 'threads' | 'loadLazWasm' | 'progress' | 'warn'>;

/** The box in which a route must stay: the field's `bounds` or `region`, or else its grid. */
export function allowedBox({ header, options }: SourceScan): Box {
  const { origin, size, spacing } = header.grid;
  return (
    options.bounds ??
    options.region ?? { min: origin, max: perAxis((axis) => origin[axis] + (size[axis] - 1) * spacing[axis]) }
  );
}

/** Reads a scan through, unless its store has the survey already. No point is kept. */
export async function surveyedCloud(
  source: Pick<SourceScan, 'points' | 'scanStore'> & { options: PointOptions },
  context: PointsContext,
  reading: Pick<ReadOptions, 'within' | 'onProgress'>,
): Promise<Cloud> {
  const scan = await Scan.open(await source.points(), {
    ...checkPointOptions(source.options),
    ...reading,
    signal: context.signal,
    threads: context.threads,
    store: source.scanStore,
    loadLazWasm: () => context.loadLazWasm(),
  });
  const cloud = await scan.cloud(0);
  await scan.settled();
  return cloud;
}

/** Every point of a field's scan, in the field's coordinates, whether or not the field's `bounds` left it out. */
export class SourcePoints {
  readonly count: number;
  /** The box round them. */
  readonly extent: Box;
  /** Set if only a part of the scan was fetched: nothing is known of what lies outside this box. */
  readonly known: Box | undefined;
  readonly #cloud: Cloud;
  readonly #slicer: TimeSlicer;
  #kept: { box: Box; batches: Float64Array[] } | undefined;

  private constructor(cloud: Cloud, known: Box | undefined, signal: AbortSignal) {
    const { min, max } = solvedBox(cloud.info);
    [this.count, this.extent, this.known] = [cloud.info.points, { min, max }, known];
    this.#cloud = cloud;
    this.#slicer = new TimeSlicer(signal);
  }

  static async open(source: SourceScan, context: PointsContext): Promise<SourcePoints> {
    const known = source.isPart ? neededBox(source.options) : undefined;
    const cloud = await surveyedCloud(source, context, { within: known });
    return new SourcePoints(cloud, known, context.signal);
  }

  /**
   * Shows x, y, z triples, on loan: all that lie in a box, and some that do not.
   * @param onProgress Told what share of the pass is done.
   */
  async each(
    wanted: Box,
    visit: (positions: Float64Array) => void,
    onProgress?: (share: number) => void,
  ): Promise<void> {
    const box = overlapOf(wanted, this.known ?? this.extent);
    const show = async (positions: Float64Array, share: number): Promise<void> => {
      for (let at = 0; at < positions.length; at += RUN) {
        visit(positions.subarray(at, at + RUN));
        if (this.#slicer.isDue) await this.#slicer.yield();
      }
      onProgress?.(share);
    };
    if (this.#kept && encloses(this.#kept.box, box)) {
      const { batches } = this.#kept;
      for (const [index, positions] of batches.entries()) await show(positions, index / batches.length);
      return;
    }
    let batches: Float64Array[] | undefined = [];
    let bytes = 0;
    for await (const { positions, progress = 0 } of this.#cloud.batches({ box })) {
      if ((bytes += positions.byteLength) > CACHE_BYTES) batches = undefined;
      batches?.push(positions.slice());
      await show(positions, progress);
    }
    if (batches) this.#kept = { box, batches };
  }
}
