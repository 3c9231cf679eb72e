import type { CloudInfo, PointBatch } from '../core/cloud.ts';
import { perAxis } from '../core/grid/grid.ts';
import type { RawBatch, RawColors } from '../formats/points/point-reader.ts';

type Measures = Pick<CloudInfo, 'points' | 'min' | 'max' | 'centroid' | 'hasColor' | 'meanColor'>;

/** The batch without its non-finite points: the same object when it has none. */
export function finitePart(batch: RawBatch): RawBatch {
  if (allFinite(batch.positions)) return batch;
  const positions = batch.positions.slice();
  const colors = batch.colors?.slice();
  let kept = 0;
  for (let at = 0; at < positions.length; at += 3) {
    if (positions[at] * 0 + positions[at + 1] * 0 + positions[at + 2] * 0 !== 0) continue;
    for (let i = 0; i < 3; i++, kept++) {
      positions[kept] = positions[at + i];
      if (colors) colors[kept] = colors[at + i];
    }
  }
  return { ...batch, positions: positions.subarray(0, kept), colors: colors?.subarray(0, kept) };
}

function allFinite(positions: Float64Array): boolean {
  // Zero times an infinity or a NaN is NaN, which the sum keeps.
  let sum = 0;
  for (let at = 0; at < positions.length; at += 3)
    sum += positions[at] * 0 + positions[at + 1] * 0 + positions[at + 2] * 0;
  return sum === 0;
}

/** Running facts about finite points, and the colour depth that follows from them. */
export class CloudSummary {
  #points = 0;
  readonly #min = new Float64Array(3).fill(Infinity);
  readonly #max = new Float64Array(3).fill(-Infinity);
  /** Sums are taken from the first point, so that map coordinates keep their last digits. */
  readonly #pivot = new Float64Array(3);
  readonly #sum = new Float64Array(3);
  #coloredPoints = 0;
  readonly #colorSum = new Float64Array(3);
  #largestColor = 0;
  #floatColors = false;

  get points(): number {
    return this.#points;
  }

  /** Counts a batch of one or more finite points. */
  add({ positions, colors }: RawBatch): void {
    if (this.#points === 0) this.#pivot.set(positions.subarray(0, 3));
    this.#points += positions.length / 3;
    addPositions(positions, this.#pivot, this.#min, this.#max, this.#sum);
    if (colors) this.#addColors(colors);
  }

  /** The facts about all batches so far. */
  measures(): Measures {
    const measures: Measures = {
      points: this.#points,
      min: perAxis((axis) => this.#min[axis]),
      max: perAxis((axis) => this.#max[axis]),
      centroid: perAxis((axis) => this.#pivot[axis] + this.#sum[axis] / this.#points),
      hasColor: this.#largestColor > 0,
    };
    if (measures.hasColor) {
      const scale = 255 / this.#fullColor() / this.#coloredPoints;
      measures.meanColor = perAxis((axis) => Math.min(255, this.#colorSum[axis] * scale));
    }
    return measures;
  }

  /** Brings a batch's colours to 8 bits. Their depth is certain only once every batch has been added. */
  normalize({ positions, colors }: RawBatch): PointBatch {
    if (!colors || this.#largestColor === 0) return { positions };
    if (colors instanceof Uint8Array) return { positions, colors };
    const full = this.#fullColor();
    if (colors instanceof Uint16Array) return { positions, colors: shifted(colors, full > 255 ? 8 : 0) };
    const clamped = new Uint8ClampedArray(colors.length);
    for (let i = 0; i < colors.length; i++) clamped[i] = (colors[i] * 255) / full;
    return { positions, colors: new Uint8Array(clamped.buffer) };
  }

  /** The value of a saturated channel. Fractions may overshoot 1 a little after colour correction. */
  #fullColor(): number {
    if (this.#floatColors && this.#largestColor < 2) return 1;
    return this.#largestColor < 256 ? 255 : 65535;
  }

  #addColors(colors: RawColors): void {
    this.#coloredPoints += colors.length / 3;
    this.#floatColors ||= colors instanceof Float32Array;
    const add = colors instanceof Float32Array ? addFloatColors : addIntegerColors;
    this.#largestColor = Math.max(this.#largestColor, add(colors, this.#colorSum));
  }
}

function addPositions(
  positions: Float64Array,
  pivot: Float64Array,
  min: Float64Array,
  max: Float64Array,
  sum: Float64Array,
): void {
  let sumX = 0;
  let sumY = 0;
  let sumZ = 0;
  for (let at = 0; at < positions.length; at += 3) {
    const x = positions[at];
    const y = positions[at + 1];
    const z = positions[at + 2];
    if (x < min[0]) min[0] = x;
    if (x > max[0]) max[0] = x;
    if (y < min[1]) min[1] = y;
    if (y > max[1]) max[1] = y;
    if (z < min[2]) min[2] = z;
    if (z > max[2]) max[2] = z;
    sumX += x - pivot[0];
    sumY += y - pivot[1];
    sumZ += z - pivot[2];
  }
  sum[0] += sumX;
  sum[1] += sumY;
  sum[2] += sumZ;
}

/** Returns a value with as many bits as the largest, which is all that the depth depends on. */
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
function shifted(colors: Uint16Array, bits: number): Uint8Array {
  const bytes = new Uint8Array(colors.length);
  for (let i = 0; i < colors.length; i++) bytes[i] = colors[i] >> bits;
  return bytes;
}
