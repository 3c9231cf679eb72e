import type { CloudInfo } from '../core/cloud.ts';
import { IsofrontError } from '../core/errors.ts';
import type { PointOptions } from '../core/job/spec.ts';
import { counted, type PointRun } from '../formats/points/point-reader.ts';
import { pointsWhere, unionOf, type Extent, type Measure } from './survey/measure.ts';

/** Low and high noise. */
const NOISE_CLASSES = [7, 18];

/** A warning if points that are classed as noise get through the filter. */
export function noiseWarnings({ classes }: CloudInfo, filter: ClassFilter | undefined): string[] {
  const kept = NOISE_CLASSES.filter((id) => classes?.[id] && filter?.keeps(id) !== false);
  const points = kept.reduce((sum, id) => sum + classes![id], 0);
  if (points === 0) return [];
  return [
    `The scan has ${counted(points, 'point')} classed as noise (class ${kept.join(' and ')}), which count as obstacles. To leave them out, give \`withoutClasses\` 7 and 18.`,
  ];
}

/** Keeps points by their LAS class. Those of a file without classes count as class 0, never classified. */
export class ClassFilter {
  readonly #keeps = new Uint8Array(256);

  private constructor({ classes, withoutClasses = [] }: PointOptions) {
    this.#keeps.fill(classes ? 0 : 1);
    for (const id of classes ?? []) this.#keeps[id] = 1;
    for (const id of withoutClasses) this.#keeps[id] = 0;
  }

  static of(options: PointOptions): ClassFilter | undefined {
    return (options.classes ?? options.withoutClasses) && new ClassFilter(options);
  }

  keeps(id: number): boolean {
    return this.#keeps[id] === 1;
  }

  apply(run: PointRun): PointRun {
    const [keeps, { classes }] = [this.#keeps, run];
    return pointsWhere(run, (point) => keeps[classes ? classes[point] : 0] === 1);
  }

  /** Where the kept points of some inputs lie. Refuses a filter that keeps none, or has no classes to go by. */
  extentOf(measures: Measure[], { classes: counts }: CloudInfo): Extent {
    if (!counts) {
      const message =
        'The points have no classes, which only LAS, LAZ and COPC files hold. Leave out `classes` and `withoutClasses`.';
      throw new IsofrontError('invalid-argument', message);
    }
    const kept = measures.flatMap(({ extent, classes = { 0: extent! } }) =>
      Object.entries(classes).flatMap(([id, part]) => (this.#keeps[+id] ? [part] : [])),
    );
    const extent = unionOf(kept);
    if (extent) return extent;
    const message = `No point is left after filtering by class. The scan has the classes ${Object.keys(counts).join(', ')}.`;
    throw new IsofrontError('empty-input', message);
  }
}
