import { FAR } from '../../core/grid/bricks.ts';
import { perAxis, type Vec3 } from '../../core/grid/grid.ts';
import { CLEARANCE_COLOR, mappedColor } from '../../core/view/colors.ts';
import { addressOf, type PlacedSlice } from '../../core/view/field.ts';
import { meetSlice, type Picture } from '../../core/view/picture.ts';
import type { DrawnField } from '../render/frame.ts';
import type { FieldMemory } from '../field/memory.ts';

/* The twin of wgsl/render/slice.wgsl, for a camera that faces the slice. */

const SHADES = Array.from({ length: 256 }, (_, shade) => mappedColor(shade / 255));

const saturate = (value: number): number => Math.min(Math.max(value, 0), 1);

/** Gives the value that a slice shows at fractional node numbers, or NaN where it shows nothing. */
export function sliceSampler({
  header,
  buffers,
}: DrawnField<FieldMemory>): (i: number, j: number, k: number) => number {
  const { grid, scale, radius, band } = header;
  const [lastI, lastJ, lastK] = grid.size.map((nodes) => nodes - 1);
  // Neighbouring pixels mostly share a cell.
  const corners = new Float32Array(8);
  let [x, y, z] = [-1, -1, -1];
  return (i, j, k) => {
    if (!(Math.min(i, j, k) >= -0.5 && Math.max(i - lastI, j - lastJ, k - lastK) <= 0.5)) return NaN;
    i = Math.min(Math.max(i, 0), lastI);
    j = Math.min(Math.max(j, 0), lastJ);
    k = Math.min(Math.max(k, 0), lastK);
    if (x !== Math.floor(i) || y !== Math.floor(j) || z !== Math.floor(k)) {
      [x, y, z] = [Math.floor(i), Math.floor(j), Math.floor(k)];
      const [x1, y1, z1] = [Math.min(x + 1, lastI), Math.min(y + 1, lastJ), Math.min(z + 1, lastK)];
      for (let at = 0; at < 8; at++)
        corners[at] =
          buffers.values[addressOf(buffers.layout, at & 1 ? x1 : x, at & 2 ? y1 : y, at & 4 ? z1 : z)];
    }
    let sum = 0;
    let reached = 0;
    for (let at = 0; at < 8; at++) {
      if (corners[at] >= FAR) continue;
      const weight =
        (at & 1 ? i - x : 1 - i + x) * (at & 2 ? j - y : 1 - j + y) * (at & 4 ? k - z : 1 - k + z);
      sum += weight * corners[at];
      reached += weight;
    }
    const value = (sum / reached) * scale - radius;
    return reached >= 0.5 && value <= band ? value : NaN;
  };
}

/** The value at each traced pixel, by rows. */
function sampleSlice(picture: Picture, slice: PlacedSlice, field: DrawnField<FieldMemory>): Float32Array {
  const { size, traced } = picture;
  const { origin, spacing } = field.header.grid;
  const placeOf = (x: number, y: number): Vec3 => {
    const { position } = meetSlice(
      picture,
      slice,
      (x * size.width) / traced.width,
      (y * size.height) / traced.height,
    );
    return perAxis((axis) => (position[axis] - origin[axis]) / spacing[axis]);
  };
  const first = placeOf(0.5, 0.5);
  const [right, down] = [placeOf(1.5, 0.5), placeOf(0.5, 1.5)].map((next) =>
    perAxis((axis) => next[axis] - first[axis]),
  );
  const sample = sliceSampler(field);
  const values = new Float32Array(traced.width * traced.height);
  for (let y = 0, at = 0; y < traced.height; y++) {
    const [i, j, k] = perAxis((axis) => first[axis] + y * down[axis]);
    for (let x = 0; x < traced.width; x++)
      values[at++] = sample(i + x * right[0], j + x * right[1], k + x * right[2]);
  }
  return values;
}

/** The slice in `picture.traced` pixels. */
export function paintSlice(
  picture: Picture,
  slice: NonNullable<Picture['slice']>,
  field: DrawnField<FieldMemory>,
): ImageData {
  const { width, height } = picture.traced;
  const { min, max, contourStep } = slice.legend;
  const clearance = picture.options.clearance ?? -Infinity;
  const ratio = (picture.ratio * height) / picture.size.height;
  const values = sampleSlice(picture, slice, field);
  const image = new ImageData(width, height);
  const { data } = image;
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (Number.isNaN(value)) continue;
    const across = values[at % width > 0 ? at - 1 : at + 1] - value || 0;
    const down = values[at >= width ? at - width : at + width] - value || 0;
    const perPixel = Math.max(Math.sqrt(across * across + down * down), 1e-6 * contourStep);
    const share = saturate((value - min) / (max - min));
    const close = saturate(0.5 + (clearance - value) / perPixel);
    const pitch = contourStep / perPixel;
    const steps = value / contourStep;
    const gap = Math.abs(steps - Math.round(steps)) * pitch;
    const drawn = Math.round(steps) * contourStep > min;
    const line = drawn ? saturate(0.5 + 0.5 * ratio - gap) * saturate(pitch / 3 - 1) : 0;
    const shade = SHADES[Math.round(255 * share)];
    for (let part = 0; part < 3; part++) {
      const color = shade[part] + close * (CLEARANCE_COLOR[part] - shade[part]);
      data[4 * at + part] = color + 0.4 * line * ((share < 0.55 ? 255 : 0) - color);
    }
    data[4 * at + 3] = 255;
  }
  return image;
}
