import { CLEARANCE_COLOR, mappedColor, SKY_COLOR } from '../../core/view/colors.ts';
import type { PlacedSlice } from '../../core/view/field.ts';
import { cellAt, inCells, pickCell } from '../../core/view/headroom.ts';
import { meetSlice, type Picked, type Picture } from '../../core/view/picture.ts';

type PictureMap = NonNullable<Picture['map']>;

/** A map of headroom from above, laid on a level slice, in `picture.traced` pixels. */
export function paintPlan(picture: Picture, slice: PlacedSlice, { drawn, legend }: PictureMap): ImageData {
  const { size, traced, options } = picture;
  const [first, right, down] = [
    [0.5, 0.5],
    [1.5, 0.5],
    [0.5, 1.5],
  ].map(([x, y]) => {
    const met = meetSlice(picture, slice, (x * size.width) / traced.width, (y * size.height) / traced.height);
    return inCells(drawn, met.position);
  });
  const along = (axis: number, x: number, y: number): number =>
    first[axis] + x * (right[axis] - first[axis]) + y * (down[axis] - first[axis]);
  const colorOf = (headroom: number): number[] => {
    if (headroom === Infinity) return SKY_COLOR;
    if (headroom < (options.clearance ?? 0)) return CLEARANCE_COLOR;
    return mappedColor(Math.min(Math.max((headroom - legend.min) / (legend.max - legend.min), 0), 1));
  };
  const image = new ImageData(traced.width, traced.height);
  for (let y = 0, at = 0; y < traced.height; y++) {
    for (let x = 0; x < traced.width; x++, at += 4) {
      const cell = cellAt(drawn, along(0, x, y), along(1, x, y));
      if (cell < 0) continue;
      image.data.set(colorOf(drawn.values[cell]), at);
      image.data[at + 3] = 255;
    }
  }
  return image;
}

/** The ground that a plan shows at a place, in pixels. */
export function pickPlan(
  picture: Picture,
  slice: PlacedSlice,
  { drawn }: PictureMap,
  x: number,
  y: number,
): Picked | undefined {
  const { position } = meetSlice(picture, slice, x, y);
  const [column, row] = inCells(drawn, position);
  const cell = cellAt(drawn, column, row);
  return cell < 0 ? undefined : pickCell(drawn, cell, position);
}
