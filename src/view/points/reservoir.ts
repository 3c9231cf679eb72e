import type { PointBatch } from '../../core/cloud.ts';
import { perAxis, type Box, type Vec3 } from '../../core/grid/grid.ts';
import { exposureSample, liftOf } from '../../core/view/exposure.ts';
import { uploadStorage } from '../../gpu/field-buffers.ts';
import { POINT_WORDS, type PointBuffers } from './point-buffers.ts';
import { createRandom } from './shuffle.ts';

/** For the points of an input without colour, among others with it. */
const GREY = 0xb4b4b4;

const EVERYWHERE: Box = { min: [-Infinity, -Infinity, -Infinity], max: [Infinity, Infinity, Infinity] };

/** Up to `capacity` of the points that it is shown, each as likely as any other: Vitter's algorithm R. */
export class PointReservoir {
  /** Points seen within the crop. */
  total = 0;
  readonly #capacity: number;
  readonly #origin: Vec3;
  readonly #crop: Box;
  readonly #words: Uint32Array<ArrayBuffer>;
  readonly #floats: Float32Array;
  readonly #min = new Float64Array(3).fill(Infinity);
  readonly #max = new Float64Array(3).fill(-Infinity);
  readonly #random = createRandom();
  #hasColor = false;
  #sample: Uint32Array<ArrayBuffer> | undefined;

  /** Positions are kept as float32 from `origin`, so it should lie among them. */
  constructor(capacity: number, origin: Vec3, crop: Box = EVERYWHERE) {
    this.#capacity = capacity;
    this.#origin = origin;
    this.#crop = crop;
    this.#words = new Uint32Array(POINT_WORDS * capacity);
    this.#floats = new Float32Array(this.#words.buffer);
  }

  /** The box round all `total` points. */
  get extent(): Box {
    return { min: perAxis((axis) => this.#min[axis]), max: perAxis((axis) => this.#max[axis]) };
  }

  /** How far to brighten the colours; see `liftOf`. */
  get lift(): number {
    const sample = exposureSample(Math.min(this.total, this.#capacity));
    return liftOf(sample.map((point) => this.#words[POINT_WORDS * point + 3]));
  }

  add({ positions, colors }: PointBatch): void {
    const { min, max } = this.#crop;
    this.#hasColor ||= colors !== undefined;
    for (let at = 0; at < positions.length; at += 3) {
      const x = positions[at];
      const y = positions[at + 1];
      const z = positions[at + 2];
      if (x < min[0] || x > max[0] || y < min[1] || y > max[1] || z < min[2] || z > max[2]) continue;
      const seen = this.total++;
      const slot = seen < this.#capacity ? seen : Math.floor(this.#random() * this.total);
      const isKept = slot < this.#capacity;
      for (let axis = 0; axis < 3; axis++) {
        const value = positions[at + axis];
        if (value < this.#min[axis]) this.#min[axis] = value;
        if (value > this.#max[axis]) this.#max[axis] = value;
        if (isKept) this.#floats[POINT_WORDS * slot + axis] = value - this.#origin[axis];
      }
      if (isKept)
        this.#words[POINT_WORDS * slot + 3] = colors
          ? colors[at] | (colors[at + 1] << 8) | (colors[at + 2] << 16)
          : GREY;
    }
  }

  /** Copies the points kept so far, of which there must be some, or `most` of them, to a new buffer that the caller destroys. */
  upload(device: GPUDevice, most: number = Infinity): PointBuffers {
    const kept = Math.min(this.total, this.#capacity);
    const count = Math.min(kept, most);
    const words = count < kept ? (this.#sample ??= new Uint32Array(POINT_WORDS * most)) : this.#words;
    for (let point = 0; count < kept && point < count; point++) {
      const from = POINT_WORDS * Math.floor((point * kept) / count);
      for (let word = 0; word < POINT_WORDS; word++)
        words[POINT_WORDS * point + word] = this.#words[from + word];
    }
    const points = uploadStorage(device, 'points', words.subarray(0, POINT_WORDS * count));
    return { device, points, count, origin: this.#origin, hasColor: this.#hasColor, largestRadius: 0 };
  }
}
