import type { RawBatch, RawColors } from '../points/point-reader.ts';

/** Small, so that a short file allocates little. */
const CAPACITY = 65_536;

/** Collects points that are parsed one at a time. */
export class BatchBuilder {
  readonly #positions = new Float64Array(3 * CAPACITY);
  readonly #colors?: RawColors;
  #length = 0;
  readonly #ready: Omit<RawBatch, 'progress'>[] = [];

  /** `ColorArray` holds the file's colours; without it the points have none. */
  constructor(ColorArray?: new (length: number) => RawColors) {
    this.#colors = ColorArray && new ColorArray(3 * CAPACITY);
  }

  /** Adds the point whose x, y, z and then red, green, blue are at these `columns` of `row`. */
  add(row: Float64Array, columns: readonly number[]): void {
    for (let i = 0; i < 3; i++) this.#positions[this.#length + i] = row[columns[i]];
    if (this.#colors) for (let i = 0; i < 3; i++) this.#colors[this.#length + i] = row[columns[3 + i]];
    this.#length += 3;
    if (this.#length === this.#positions.length) this.#seal();
  }

  /** Hands over the points added since the last call: always one batch at least, which may be empty. */
  drain(progress: number): RawBatch[] {
    this.#seal();
    return this.#ready.splice(0).map((batch) => ({ ...batch, progress }));
  }

  #seal(): void {
    this.#ready.push({
      positions: this.#positions.slice(0, this.#length),
      colors: this.#colors?.slice(0, this.#length),
    });
    this.#length = 0;
  }
}
