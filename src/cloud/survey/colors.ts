import { perAxis, type Vec3 } from '../../core/grid/grid.ts';
import type { RawColors } from '../../formats/points/point-reader.ts';

/** Facts about some colours, from which the file's depth follows. */
export interface ColorMeasure {
  points: number;
  sum: Vec3;
  /** For whole numbers, only its highest bit is right, which is all that the depth depends on. */
  largest: number;
  isFloat: boolean;
}

export function measureColors(colors: RawColors): ColorMeasure {
  const sum = new Float64Array(3);
  const isFloat = colors instanceof Float32Array;
  const largest = (isFloat ? addFloatColors : addIntegerColors)(colors, sum);
  return { points: colors.length / 3, sum: perAxis((axis) => sum[axis]), largest, isFloat };
}

export function addColors(
  a: ColorMeasure | undefined,
  b: ColorMeasure | undefined,
): ColorMeasure | undefined {
  if (!a || !b) return a ?? b;
  return {
    points: a.points + b.points,
    sum: perAxis((axis) => a.sum[axis] + b.sum[axis]),
    largest: Math.max(a.largest, b.largest),
    isFloat: a.isFloat || b.isFloat,
  };
}

/** The value of a saturated channel; 0 for no colour. Fractions may overshoot 1 a little after colour correction. */
export function fullColorOf(colors: ColorMeasure | undefined): number {
  if (!colors?.largest) return 0;
  if (colors.isFloat && colors.largest < 2) return 1;
  return colors.largest < 256 ? 255 : 65535;
}

export function meanColorOf(colors: ColorMeasure | undefined): Vec3 | undefined {
  const full = fullColorOf(colors);
  return colors && full > 0
    ? perAxis((axis) => Math.min(255, (colors.sum[axis] * 255) / full / colors.points))
    : undefined;
}

/** Brings colours to 8 bits. `room` gives an array of a length, to be filled. */
export function toBytes(
  colors: RawColors | undefined,
  full: number,
  room: (length: number) => Uint8Array,
): Uint8Array | undefined {
  if (!colors || full === 0) return undefined;
  if (colors instanceof Uint8Array) return colors;
  if (colors instanceof Uint16Array) return shifted(colors, full > 255 ? 8 : 0, room(colors.length));
  const clamped = new Uint8ClampedArray(colors.length);
  for (let i = 0; i < colors.length; i++) clamped[i] = (colors[i] * 255) / full;
  return new Uint8Array(clamped.buffer);
}

function addIntegerColors(colors: RawColors, sum: Float64Array): number {
  let bits = 0;
  for (let at = 0; at < colors.length; at += 3) {
    sum[0] += colors[at];
    sum[1] += colors[at + 1];
    sum[2] += colors[at + 2];
    bits |= colors[at] | colors[at + 1] | colors[at + 2];
  }
  return bits;
}

/** Returns the largest value. Negative, infinite and missing ones must not decide the depth or spoil the mean. */
function addFloatColors(colors: RawColors, sum: Float64Array): number {
  let largest = 0;
  for (let at = 0; at < colors.length; at++) {
    const value = colors[at];
    if (!(value > 0 && value < Infinity)) continue;
    sum[at % 3] += value;
    if (value > largest) largest = value;
  }
  return largest;
}

/** Writers widen a byte by 256 or by 257; the high byte undoes both. */
function shifted(colors: Uint16Array, bits: number, bytes: Uint8Array): Uint8Array {
  for (let i = 0; i < colors.length; i++) bytes[i] = colors[i] >> bits;
  return bytes;
}
