import { BRICK_EDGE, FAR, type BrickLayout } from '../grid/bricks.ts';
import type { FieldHeader } from '../field/field.ts';
import { CLEARANCE_COLOR, COLOR_MAP, cssColor } from './colors.ts';
import { addressOf, AXES, type PlacedSlice, type ReadValues } from './field.ts';
import type { ViewLegend } from './view.ts';

/** Nodes along each side of a slice that are read to find its range. */
const SIDE = 32;

/** The share of a slice that the colours span. Its far corners would otherwise take most of them. */
const SPANNED = 0.75;

/** About this many contour lines span the legend. */
const CONTOURS = 12;

/** The values that a slice's colours should span, in the field's units. */
export type SliceRange = [low: number, high: number];

/** Finds the range from the layer of nodes nearest to the slice. */
export async function surveySlice(
  { grid, scale, radius, band }: FieldHeader,
  layout: BrickLayout,
  read: ReadValues,
  slice: Pick<PlacedSlice, 'axis' | 'position'>,
): Promise<SliceRange> {
  const across = AXES[slice.axis];
  const layer = Math.round((slice.position - grid.origin[across]) / grid.spacing[across]);
  const [xs, ys, zs] = grid.size.map((nodes, axis) =>
    axis === across
      ? [layer]
      : Array.from({ length: SIDE }, (_, step) => Math.round((step * (nodes - 1)) / (SIDE - 1))),
  );
  const addresses = zs.flatMap((z) => ys.flatMap((y) => xs.map((x) => addressOf(layout, x, y, z))));
  const values = Array.from(await read(addresses, 1), (stored) =>
    stored < FAR && stored * scale - radius <= band ? stored * scale - radius : NaN,
  );
  const shown = values.filter((value) => !Number.isNaN(value)).sort((a, b) => a - b);
  if (shown.length < SIDE) {
    const high = band < Infinity ? band : Math.max(BRICK_EDGE * scale - radius, ...shown);
    return [0 - radius, high];
  }
  // A dip between two samples can be as deep as the steps beside it are high.
  let [low] = shown;
  values.forEach((value, at) => {
    for (const next of [at % SIDE > 0 ? values[at - 1] : NaN, values[at + SIDE]]) {
      const dip = Math.min(value, next) - Math.abs(value - next);
      if (dip < low) low = dip;
    }
  });
  return [Math.max(low, 0 - radius), shown[Math.floor(SPANNED * (shown.length - 1))]];
}

/** A legend with round ends. It reaches past `clearance`, so that what is not marked still has colours to take. */
export function legendOf(
  { scale, radius, band }: Pick<FieldHeader, 'scale' | 'radius' | 'band'>,
  [low, high]: SliceRange,
  clearance: number | null,
): ViewLegend {
  const pastClearance = clearance === null ? low : low + 1.25 * (Math.min(clearance, FAR) - low);
  const top = Math.min(Math.max(high, pastClearance, low + scale), band);
  const bottom = Math.min(low, top - scale);
  const contourStep = roundStep((top - bottom) / CONTOURS);
  const multiple = (steps: number): number => Number((steps * contourStep).toPrecision(12));
  return {
    min: Math.max(multiple(Math.floor(bottom / contourStep)), 0 - radius),
    max: Math.min(multiple(Math.ceil(top / contourStep)), band),
    contourStep,
    colors: COLOR_MAP.map(cssColor),
    clearanceColor: cssColor(CLEARANCE_COLOR),
  };
}

/** The nearest of 1, 2 and 5 times a power of ten. */
function roundStep(rough: number): number {
  const power = Math.floor(Math.log10(rough));
  const digit = [1, 2, 5].find((each) => rough < 1.5 * each * 10 ** power) ?? 10;
  return Number(`${digit}e${power}`);
}
