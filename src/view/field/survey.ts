import { SITE_WORDS } from '../../core/grid/bricks.ts';
import { exposureSample, liftOf } from '../../core/view/exposure.ts';
import type { PlacedSlice } from '../../core/view/field.ts';
import { legendOf, surveySlice, type SliceRange } from '../../core/view/legend.ts';
import type { ViewLegend, ViewOptions } from '../../core/view/view.ts';
import type { ShownField } from './feed.ts';
import { FieldMemory } from './memory.ts';
import { gatherWords, valuesOf } from './mirror.ts';

/** What a frame needs to know of a field's contents. */
export interface Findings {
  legend?: ViewLegend;
  /** For the surface's colours; see `liftOf`. */
  lift?: number;
}

/** Reads samples of the fields that a view draws, and again only when they may differ. */
export class FieldSurvey {
  readonly #ranges = new WeakMap<ShownField, { place: string; range: SliceRange }>();
  readonly #lifts = new WeakMap<GPUBuffer, number>();

  async of(
    field: ShownField,
    slice: PlacedSlice | undefined,
    options: Required<ViewOptions>,
  ): Promise<Findings> {
    const [legend, lift] = await Promise.all([
      slice && this.#legend(field, slice, options.clearance),
      options.surface && options.color === 'scan' ? this.#lift(field) : 0,
    ]);
    return { legend, lift };
  }

  async #legend(field: ShownField, slice: PlacedSlice, clearance: number | null): Promise<ViewLegend> {
    const { header, buffers } = field;
    const place = `${slice.axis} ${slice.position}`;
    let known = this.#ranges.get(field);
    if (known?.place !== place)
      known = { place, range: await surveySlice(header, buffers.layout, valuesOf(buffers), slice) };
    this.#ranges.set(field, known);
    return legendOf(header, known.range, clearance);
  }

  async #lift({ header, buffers }: ShownField): Promise<number> {
    if (!header.hasColor || buffers instanceof FieldMemory) return 0;
    const { device, sites } = buffers;
    if (!this.#lifts.has(sites)) {
      const colors = exposureSample(sites.size / (4 * SITE_WORDS)).map((site) => SITE_WORDS * site + 3);
      this.#lifts.set(sites, liftOf(new Uint32Array(await gatherWords(device, sites, colors, 1))));
    }
    return this.#lifts.get(sites)!;
  }
}
