import { perAxis, type Vec3 } from '../grid/grid.ts';

/** Even samples of viridis, whose lightness rises steadily. All colours here are sRGB, from 0 to 255. */
export const COLOR_MAP: readonly Vec3[] = [
  [68, 1, 84],
  [71, 45, 123],
  [59, 82, 139],
  [44, 114, 142],
  [33, 145, 140],
  [40, 174, 128],
  [94, 201, 98],
  [173, 220, 48],
  [253, 231, 37],
];

/** Hues that the colour map lacks. */
export const CLEARANCE_COLOR: Vec3 = [232, 72, 44];
export const SKY_COLOR: Vec3 = [150, 200, 250];
export const BRICK_COLOR: Vec3 = [255, 150, 20];
export const MARK_COLOR: Vec3 = [226, 20, 140];
export const HIDDEN_MARK_COLOR: Vec3 = [238, 170, 208];

/** The colour at a share of the map, from 0 to 1. */
export function mappedColor(share: number): Vec3 {
  const place = share * (COLOR_MAP.length - 1);
  const low = Math.min(Math.floor(place), COLOR_MAP.length - 2);
  const [from, to] = [COLOR_MAP[low], COLOR_MAP[low + 1]];
  return perAxis((part) => from[part] + (place - low) * (to[part] - from[part]));
}

export function cssColor(color: Vec3): string {
  return `#${color.map((part) => part.toString(16).padStart(2, '0')).join('')}`;
}
