import type { Box, Vec3 } from '../../../core/grid/grid.ts';
import type { TimeSlicer } from '../../../core/time-slicer.ts';
import { fillHoles, STEEPEST, surfaceThrough, type Heights } from './heights.ts';
import { apart } from './sites.ts';

/** About the most points that stand for the unseen part of the surface. */
const MAX_STAND_INS = 2 ** 19;

/** Voxels between the places at which a segment is held against the surface. */
const SAMPLE_STEP = 0.25;

/** Heights are float32. */
const ROUNDING = 0.01;

/** A raised patch is a roof if this share of its outline is a sheer drop. */
const SHEER = 0.75;

/** The lowest surface of a scan as a height for each place in plan, carried on across blind spots and past its rim. */
export class LowestSurface {
  readonly #heights: Heights;
  /** 1 for each cell whose height is that of a point in it. */
  readonly #seen: Uint8Array;

  private constructor(heights: Heights, seen: Uint8Array) {
    [this.#heights, this.#seen] = [heights, seen];
  }

  static async of(lowest: Heights, slicer: TimeSlicer): Promise<LowestSurface> {
    const heights = await surfaceThrough(lowest, slicer);
    const seen = new Uint8Array(heights.values.length).map((_, at) =>
      Number(Math.abs(heights.values[at] - lowest.values[at]) <= heights.cell),
    );
    return new LowestSurface(heights, seen);
  }

  /** The side of its cells, which is about how well its height is known. */
  get cell(): number {
    return this.#heights.cell;
  }

  /** The lowest z that is not beneath it. */
  heightAt(x: number, y: number): number {
    return this.#heights.values[this.#cellAt(x, y)] - ROUNDING;
  }

  /** The length of a segment that runs more than `depth` beneath it. */
  lengthBeneath(a: Vec3, b: Vec3, depth: number = 0): number {
    const length = apart(a, b);
    const samples = Math.ceil(length / SAMPLE_STEP);
    let beneath = 0;
    for (let sample = 0.5; sample < samples; sample++) {
      const share = sample / samples;
      const height = this.heightAt(a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share);
      if (a[2] + (b[2] - a[2]) * share < height - depth) beneath += length / samples;
    }
    return beneath;
  }

  /**
   * Lowers the surface to take in an end of the route, if the end is within a cell of it, or under a roof whose floor was seen
   * all round.
   */
  async admit([x, y, z]: Vec3, slicer: TimeSlicer): Promise<'above' | 'under-roof' | 'beneath'> {
    const { values, cell } = this.#heights;
    const start = this.#cellAt(x, y);
    if (values[start] <= z + cell || this.#round(start).some((at) => values[at] <= z)) {
      values[start] = Math.min(values[start], z);
      return 'above';
    }
    const roof = this.#roofFrom(start, z);
    if (!roof) return 'beneath';
    for (const at of roof) [values[at], this.#seen[at]] = [NaN, 0];
    await fillHoles(this.#heights, slicer);
    return 'under-roof';
  }

  /** Points in a box for the parts of the surface that have none: blind spots, and the sides of what has only a top. */
  async standIns({ min, max }: Box, slicer: TimeSlicer): Promise<number[]> {
    const { left, front, cell, columns, values } = this.#heights;
    const feet = values.map((z, at) => Math.min(z, ...this.#round(at).map((other) => values[other])));
    const sideOf = (at: number): number =>
      values[at] - feet[at] > STEEPEST * cell
        ? Math.max(0, Math.min(values[at], max[2]) - Math.max(feet[at], min[2]))
        : 0;
    const area = this.#seen.reduce((sum, seen, at) => sum + cell * (sideOf(at) + (1 - seen) * cell), 0);
    const step = Math.max(1, Math.sqrt(area / MAX_STAND_INS));
    const across = Math.max(1, Math.floor(cell / step));
    const points: number[] = [];
    for (let at = 0; at < values.length; at++) {
      const [x, y] = [left + (at % columns) * cell, front + Math.floor(at / columns) * cell];
      if (!this.#seen[at] && values[at] >= min[2] && values[at] <= max[2])
        for (let i = 0.5; i < across; i++)
          for (let j = 0.5; j < across; j++)
            points.push(x + (cell * i) / across, y + (cell * j) / across, values[at]);
      for (let down = sideOf(at); down > 0; down -= Math.max(1, (step * step) / cell))
        points.push(x + cell / 2, y + cell / 2, Math.min(values[at], max[2]) - down);
      if (at % columns === 0 && slicer.isDue) await slicer.yield();
    }
    return points;
  }

  #cellAt(x: number, y: number): number {
    const { left, front, cell, columns, rows } = this.#heights;
    const column = Math.min(columns - 1, Math.max(0, Math.floor((x - left) / cell)));
    return column + columns * Math.min(rows - 1, Math.max(0, Math.floor((y - front) / cell)));
  }

  /** The cells that share a side with this one. */
  #round(at: number): number[] {
    const { columns, values } = this.#heights;
    const round = [];
    if (at % columns > 0) round.push(at - 1);
    if ((at + 1) % columns > 0) round.push(at + 1);
    if (at >= columns) round.push(at - columns);
    if (at + columns < values.length) round.push(at + columns);
    return round;
  }

  /** The joined cells that are higher than `z`, if they end in a sheer drop all round. A hill has slopes instead. */
  #roofFrom(start: number, z: number): Set<number> | undefined {
    const { values, cell } = this.#heights;
    const patch = new Set([start]);
    let [outline, sheer] = [0, 0];
    for (const at of patch) {
      const round = this.#round(at);
      if (round.length < 4) return undefined;
      for (const other of round) {
        if (values[other] > z) patch.add(other);
        else [outline, sheer] = [outline + 1, sheer + Number(values[at] - values[other] > STEEPEST * cell)];
      }
    }
    return sheer >= SHEER * outline ? patch : undefined;
  }
}
