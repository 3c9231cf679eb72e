import { longestSide, perAxis, volumeOf, type Box } from '../../core/grid/grid.ts';

const SAMPLE_POINTS = 8192;
const LEAST_POINTS = 20;

/** The share of the points, at each end of each axis, that may be strays. */
const TAIL = 0.02;

/** A crop is worth offering if it makes the grid's box this many times smaller. */
const WORTHWHILE = 3;

/** A `PointSample` as plain data. */
export interface SampleState {
  kept: number[];
  stride: number;
  skip: number;
  jitter: number;
}

/** An even sample of a stream of points, the same on every run. */
export class PointSample {
  readonly #kept = new Float64Array(3 * SAMPLE_POINTS);
  #count: number;
  #stride: number;
  /** Points to pass over before the next that is kept. */
  #skip: number;
  #jitter: number;

  constructor({ kept, stride, skip, jitter }: SampleState = { kept: [], stride: 1, skip: 0, jitter: 1 }) {
    this.#kept.set(kept);
    [this.#count, this.#stride, this.#skip, this.#jitter] = [kept.length / 3, stride, skip, jitter];
  }

  get state(): SampleState {
    return { kept: [...this.positions()], stride: this.#stride, skip: this.#skip, jitter: this.#jitter };
  }

  add(positions: Float64Array): void {
    let point = this.#skip;
    for (; 3 * point < positions.length; point += this.#nextStep()) {
      if (this.#count === SAMPLE_POINTS) this.#thin();
      for (let axis = 0; axis < 3; axis++) this.#kept[3 * this.#count + axis] = positions[3 * point + axis];
      this.#count++;
    }
    this.#skip = point - positions.length / 3;
  }

  positions(): Float64Array {
    return this.#kept.slice(0, 3 * this.#count);
  }

  /** Uneven steps, so that the rows of a gridded scan are not always met in one column. */
  #nextStep(): number {
    this.#jitter = Math.imul(this.#jitter, 1664525) + 1013904223;
    return 1 + (((this.#jitter >>> 8) & 0xffffff) % (2 * this.#stride - 1));
  }

  #thin(): void {
    this.#count /= 2;
    this.#stride *= 2;
    for (let point = 1; point < this.#count; point++)
      this.#kept.copyWithin(3 * point, 6 * point, 6 * point + 3);
  }
}

function grown({ min, max }: Box, margin: number): Box {
  return { min: perAxis((axis) => min[axis] - margin), max: perAxis((axis) => max[axis] + margin) };
}

/** The box that leaves out a share of the points at each end of each axis. */
function boxOf(positions: Float64Array, tail: number): Box {
  const count = positions.length / 3;
  const trim = Math.ceil(tail * count);
  const box: Box = { min: [0, 0, 0], max: [0, 0, 0] };
  const sorted = new Float64Array(count);
  for (let axis = 0; axis < 3; axis++) {
    for (let point = 0; point < count; point++) sorted[point] = positions[3 * point + axis];
    sorted.sort();
    [box.min[axis], box.max[axis]] = [sorted[trim], sorted[count - 1 - trim]];
  }
  return box;
}

function within(positions: Float64Array, { min, max }: Box): Float64Array {
  const kept = positions.slice();
  let end = 0;
  for (let at = 0; at < positions.length; at += 3) {
    let inside = true;
    for (let axis = 0; axis < 3; axis++) {
      const value = (kept[end + axis] = positions[at + axis]);
      inside &&= value >= min[axis] && value <= max[axis];
    }
    if (inside) end += 3;
  }
  return kept.subarray(0, end);
}

/** Bounds round the body of a cloud, padding included, if a few far points make its `whole` box much larger. */
export function cropOfStrays(sample: Float64Array, whole: Box): Box | undefined {
  if (sample.length < 3 * LEAST_POINTS) return undefined;
  const core = boxOf(sample, TAIL);
  const body = boxOf(within(sample, grown(core, longestSide(core) / 2)), 0);
  const padding = longestSide(body) / 10;
  const volume = ({ min, max }: Box): number => volumeOf(perAxis((axis) => max[axis] - min[axis]));
  const crop = grown(body, padding);
  return padding > 0 && volume(grown(whole, padding)) > WORTHWHILE * volume(crop) ? crop : undefined;
}
