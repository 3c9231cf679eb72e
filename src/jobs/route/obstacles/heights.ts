import type { Box } from '../../../core/grid/grid.ts';
import type { TimeSlicer } from '../../../core/time-slicer.ts';

const MAX_CELLS = 2 ** 20;

/** A cell passes over its lowest point in every `STRAY_SHARE`, up to one less than `LOWEST`. */
const STRAY_SHARE = 50;
const LOWEST = 8;

/** Neighbouring cells are of one surface if their heights differ by no more than this many cells. */
export const STEEPEST = 2;

/** Cells are large enough when this share of their neighbours have points. */
const FULL = 0.85;

/** A surface is smooth when no more than this share of its neighbouring cells have a step between them. */
const FEW_STEPS = 0.08;

/** Cells across which ground is followed from one glimpse of it to the next. */
const GLIMPSE = 3;

/** A height for each square cell of a plan, x fastest. NaN where there is none. */
export interface Heights {
  left: number;
  front: number;
  cell: number;
  columns: number;
  rows: number;
  values: Float32Array;
}

function doubled({ left, front, cell, columns, rows, values }: Heights): Heights {
  const half = { left, front, cell: 2 * cell, columns: Math.ceil(columns / 2), rows: Math.ceil(rows / 2) };
  const lowest = new Float32Array(half.columns * half.rows).fill(NaN);
  for (let row = 0; row < rows; row++)
    for (let column = 0; column < columns; column++) {
      const [z, at] = [values[column + columns * row], (column >> 1) + half.columns * (row >> 1)];
      if (z < lowest[at] || Number.isNaN(lowest[at])) lowest[at] = z;
    }
  return { ...half, values: lowest };
}

/** How many cells have a height, the share of their neighbours that do, and the share of those that differ by `step`. */
function coverOf({ columns, values }: Heights, step: number): { count: number; full: number; steps: number } {
  let [count, pairs, steps] = [0, 0, 0];
  const compare = (one: number, other: number): void => {
    if (!Number.isNaN(other)) pairs++;
    if (Math.abs(one - other) > step) steps++;
  };
  for (let at = 0; at < values.length; at++) {
    if (Number.isNaN(values[at])) continue;
    count++;
    if ((at + 1) % columns > 0) compare(values[at], values[at + 1]);
    if (at + columns < values.length) compare(values[at], values[at + columns]);
  }
  return { count, full: pairs / (2 * count), steps: steps / pairs };
}

/** Gathers the lowest points over a plan. */
export class LowestPoints {
  readonly #plan: Omit<Heights, 'values'>;
  /** For each cell, its `LOWEST` lowest heights in order. */
  readonly #lowest: Float32Array;
  readonly #counts: Uint32Array;

  constructor({ min, max }: Box) {
    const [width, depth] = [max[0] - min[0], max[1] - min[1]];
    const cell = Math.ceil(Math.sqrt(((width + 1) * (depth + 1)) / MAX_CELLS));
    const [left, front] = [Math.floor(min[0]) - 0.5, Math.floor(min[1]) - 0.5];
    const [columns, rows] = [width, depth].map((side) => Math.ceil((side + 2) / cell));
    this.#plan = { left, front, cell, columns, rows };
    this.#lowest = new Float32Array(LOWEST * columns * rows).fill(Infinity);
    this.#counts = new Uint32Array(columns * rows);
  }

  add(x: number, y: number, z: number): void {
    const { left, front, cell, columns } = this.#plan;
    const lowest = this.#lowest;
    const index = Math.floor((x - left) / cell) + columns * Math.floor((y - front) / cell);
    this.#counts[index]++;
    let at = LOWEST * index + LOWEST - 1;
    if (z >= lowest[at]) return;
    for (; at > LOWEST * index && lowest[at - 1] > z; at--) lowest[at] = lowest[at - 1];
    lowest[at] = z;
  }

  /**
   * The lowest height in cells that suit the spacing of the points, or `undefined` if there is no point.
   */
  async heights(slicer: TimeSlicer): Promise<Heights | undefined> {
    const values = new Float32Array(this.#counts.length).map((_, index) => {
      const count = this.#counts[index];
      const strays = Math.min(LOWEST - 1, Math.floor(count / STRAY_SHARE));
      return count === 0 ? NaN : this.#lowest[LOWEST * index + strays];
    });
    const levels: { heights: Heights; count: number; full: number }[] = [];
    for (let heights = { ...this.#plan, values } as Heights; ; heights = doubled(heights)) {
      levels.push({ heights, ...coverOf(heights, Infinity) });
      if (heights.values.length === 1) break;
      if (slicer.isDue) await slicer.yield();
    }
    if (levels[0].count === 0) return undefined;
    // Cells that are smaller than the spacing hardly merge when they double.
    const merging = levels.findIndex(({ count }, at) => count >= 1.8 * (levels[at + 1]?.count ?? count));
    const candidates = levels.slice(Math.max(0, merging), Math.max(0, merging) + 3);
    const full =
      candidates.find((level) => level.full >= FULL) ??
      candidates.reduce((best, level) => (level.full > best.full ? level : best));
    // A dense ceiling shows between the points of its floor, until larger cells all find the floor. Among strays they stay rough.
    const smooth = levels
      .slice(levels.indexOf(full), levels.indexOf(full) + 3)
      .find(({ heights }) => coverOf(heights, STEEPEST * full.heights.cell).steps <= FEW_STEPS);
    return (smooth ?? full).heights;
  }
}

/** Visits the rows and then the columns, each as its first cell, its stride and its length. */
async function eachLine(
  { columns, rows }: Heights,
  slicer: TimeSlicer,
  visit: (first: number, stride: number, length: number) => void,
): Promise<void> {
  for (let line = 0; line < rows + columns; line++) {
    if (line < rows) visit(line * columns, 1, columns);
    else visit(line - rows, columns, rows);
    if (slicer.isDue) await slicer.yield();
  }
}

/** 1 for each cell that stands above a slope of one in one from some other cell, as a wire, a tree or a roof's edge does. */
async function aloftIn(heights: Heights, slicer: TimeSlicer): Promise<Uint8Array> {
  const { cell, values } = heights;
  const cone = values.map((z) => (Number.isNaN(z) ? Infinity : z));
  await eachLine(heights, slicer, (first, stride, length) => {
    const last = first + stride * (length - 1);
    for (let at = first + stride; at <= last; at += stride)
      cone[at] = Math.min(cone[at], cone[at - stride] + cell);
    for (let at = last - stride; at >= first; at -= stride)
      cone[at] = Math.min(cone[at], cone[at + stride] + cell);
  });
  return new Uint8Array(values.length).map((_, at) => Number(values[at] > cone[at] + STEEPEST * cell));
}

/**
 * Spans each hole with straight lines along rows and columns, which keeps a slope. Past the last height it is level.
 * @param aloft Cells that give their height only to a hole that has such cells on both sides.
 */
export async function fillHoles(heights: Heights, slicer: TimeSlicer, aloft?: Uint8Array): Promise<void> {
  const { values } = heights;
  // A later round reaches the cells that had nothing to go by in their row and their column. The last two go by any.
  for (let round = 0; round < 5 && values.some(Number.isNaN); round++) {
    const isAloft = (at: number): boolean => round < 3 && aloft?.[at] === 1;
    const [sums, weights] = [new Float64Array(values.length), new Float64Array(values.length)];
    await eachLine(heights, slicer, (first, stride, length) => {
      for (let before = -1, after = 0; after <= length; after++) {
        if (after < length && Number.isNaN(values[first + stride * after])) continue;
        if (after > before + 1) {
          const rims = [before, after].filter((rim) => rim >= 0 && rim < length);
          const low = rims.filter((rim) => !isAloft(first + stride * rim));
          const isSpan = rims.length === 2 && low.length !== 1;
          for (const rim of isSpan ? rims : low)
            for (let hole = before + 1; hole < after; hole++) {
              const weight = (isSpan ? 1 : 1e-6) / Math.abs(hole - rim);
              sums[first + stride * hole] += weight * values[first + stride * rim];
              weights[first + stride * hole] += weight;
            }
        }
        before = after;
      }
    });
    for (let at = 0; at < values.length; at++) if (weights[at] > 0) values[at] = sums[at] / weights[at];
  }
}

/** Gives each cell the highest or lowest of the 3 × 3 round it, once for each of `picks`. */
async function sweep(heights: Heights, picks: (typeof Math.min)[], slicer: TimeSlicer): Promise<void> {
  const { values } = heights;
  for (const pick of picks)
    await eachLine(heights, slicer, (first, stride, length) => {
      let before = values[first];
      for (let step = 0, at = first; step < length; step++, at += stride) {
        const here = values[at];
        values[at] = pick(before, here, step + 1 < length ? values[at + stride] : here);
        before = here;
      }
    });
}

/**
 * Raises the pits that are at most two cells wide, as stray points below a surface make them. A pit stays if it carries on
 * open ground nearby, as a glimpse through a canopy does.
 */
async function withoutStrays(lowest: Heights, slicer: TimeSlicer): Promise<Float32Array> {
  const { cell, columns, rows } = lowest;
  const closed = { ...lowest, values: lowest.values.slice() };
  await fillHoles(closed, slicer);
  await sweep(closed, [Math.max, Math.min], slicer);
  const values = lowest.values.map((z, at) => (z < closed.values[at] - cell ? closed.values[at] : z));
  const open: number[] = [];
  const isOpenGround = (at: number): boolean =>
    [0, -1, 1, -columns, columns].every((step) => Math.abs(lowest.values[at + step] - values[at]) <= cell);
  for (let at = 0; at < values.length; at++) if (isOpenGround(at)) open.push(at);
  for (let at = open.pop(); at !== undefined; at = open.pop()) {
    const [column, row] = [at % columns, Math.floor(at / columns)];
    for (let j = Math.max(0, row - GLIMPSE); j <= Math.min(rows - 1, row + GLIMPSE); j++)
      for (let i = Math.max(0, column - GLIMPSE); i <= Math.min(columns - 1, column + GLIMPSE); i++) {
        const other = i + columns * j;
        const z = lowest.values[other];
        if (!(z < values[other] && values[at] < values[other] - cell)) continue;
        if (Math.abs(z - values[at]) > (cell * (1 + Math.hypot(i - column, j - row))) / 2) continue;
        values[other] = z;
        open.push(other);
      }
    if (open.length % 256 === 0 && slicer.isDue) await slicer.yield();
  }
  return values;
}

/**
 * The surface that the lowest points lie on, with a height for every cell. It passes under ridges that are at most two
 * cells wide, such as a beam or a branch whose cell missed the floor. Slopes and steps stay.
 */
export async function surfaceThrough(lowest: Heights, slicer: TimeSlicer): Promise<Heights> {
  const heights = { ...lowest, values: await withoutStrays(lowest, slicer) };
  await fillHoles(heights, slicer, await aloftIn(heights, slicer));
  await sweep(heights, [Math.min, Math.max], slicer);
  return heights;
}
