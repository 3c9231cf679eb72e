import type { CloudInfo, PointBatch } from '../core/cloud.ts';
import { perAxis, type Vec3 } from '../core/grid.ts';
import type { RawBatch, RawColors } from './point-reader.ts';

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
  readonly #min: Vec3 = [Infinity, Infinity, Infinity];
  readonly #max: Vec3 = [-Infinity, -Infinity, -Infinity];
  /** Sums are taken from the first point, so that map coordinates keep their last digits. */
  #pivot: Vec3 | undefined;
  readonly #sum: Vec3 = [0, 0, 0];
  #coloredPoints = 0;
  readonly #colorSum: Vec3 = [0, 0, 0];
  #largestColor = 0;
  #floatColors = false;

  get points(): number {
    return this.#points;
  }

  /** Counts a batch of one or more finite points. */
  add({ positions, colors }: RawBatch): void {
    this.#pivot ??= perAxis((axis) => positions[axis]);
    this.#points += positions.length / 3;
    this.#addPositions(positions, this.#pivot);
    if (colors) this.#addColors(colors);
  }

  /** The facts about all batches so far. */
  measures(): Measures {
    const measures: Measures = {
      points: this.#points,
      min: [...this.#min],
      max: [...this.#max],
      centroid: perAxis((axis) => (this.#pivot?.[axis] ?? 0) + this.#sum[axis] / this.#points),
      hasColor: this.#largestColor > 0,
    };
    if (measures.hasColor) {
      const scale = 255 / this.#fullColor() / this.#coloredPoints;
      measures.meanColor = perAxis((axis) => Math.min(255, this.#colorSum[axis] * scale));
    }
    return measures;
  }

  /** Brings a batch's colours to 8 bits. Call it only once every batch has been added. */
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

  #addPositions(positions: Float64Array, [pivotX, pivotY, pivotZ]: Vec3): void {
    let [minX, minY, minZ] = this.#min;
    let [maxX, maxY, maxZ] = this.#max;
    let [sumX, sumY, sumZ] = [0, 0, 0];
    for (let at = 0; at < positions.length; at += 3) {
      const x = positions[at];
      const y = positions[at + 1];
      const z = positions[at + 2];
      if (x < minX) minX = x;
      if (x > maxX) maxX = x;
      if (y < minY) minY = y;
      if (y > maxY) maxY = y;
      if (z < minZ) minZ = z;
      if (z > maxZ) maxZ = z;
      sumX += x - pivotX;
      sumY += y - pivotY;
      sumZ += z - pivotZ;
    }
    Object.assign(this.#min, [minX, minY, minZ]);
    Object.assign(this.#max, [maxX, maxY, maxZ]);
    [sumX, sumY, sumZ].forEach((sum, axis) => (this.#sum[axis] += sum));
  }

  #addColors(colors: RawColors): void {
    this.#coloredPoints += colors.length / 3;
    this.#floatColors ||= colors instanceof Float32Array;
    let largest = this.#largestColor;
    for (let channel = 0; channel < 3; channel++) {
      let sum = 0;
      for (let at = channel; at < colors.length; at += 3) {
        const value = colors[at];
        // Negative, infinite and missing values must not decide the depth or spoil the mean.
        if (!(value > 0 && value < Infinity)) continue;
        sum += value;
        if (value > largest) largest = value;
      }
      this.#colorSum[channel] += sum;
    }
    this.#largestColor = largest;
  }
}

/** Writers widen a byte by 256 or by 257; the high byte undoes both. */
function shifted(colors: Uint16Array, bits: number): Uint8Array {
  const bytes = new Uint8Array(colors.length);
  for (let i = 0; i < colors.length; i++) bytes[i] = colors[i] >> bits;
  return bytes;
}
