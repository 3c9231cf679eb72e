import type { LineScanner } from './line-scanner.ts';

const STATISTIC =
  /^((grand |sub-? ?)?totals?|sum|summe|gesamt|somme|suma|totaal|totale|average|avg|mean|median|mittelwert|min(imum)?|max(imum)?|std\.? ?(dev)?)[:.]?$/i;

/** Fewer rows can add up to the next by chance. */
const LEAST_ROWS = 3;

/** Tells the rows of a spreadsheet that sum up its points from the points. */
export class TotalsFinder {
  readonly #columns: readonly number[];
  readonly #labelCells: number;
  readonly #addsUp: boolean;
  readonly #sums = new Float64Array(3);
  #farthest = 0;
  #rows = 0;

  /** Sums can be recognised only `fromStart`, in the block that has the table's first row. */
  constructor(columns: readonly number[], fromStart: boolean) {
    this.#columns = columns;
    this.#labelCells = Math.min(...columns.slice(0, 3));
    this.#addsUp = fromStart;
  }

  /** Call it for each row in turn, with the row's coordinates in their columns of `row`. */
  isTotal(scanner: LineScanner, row: Float64Array): boolean {
    for (let cell = 0; cell < this.#labelCells; cell++)
      if (scanner.isWord(cell) && STATISTIC.test(scanner.cellText(cell))) return true;
    return this.#addsUp && this.#isSum(this.#columns.slice(0, 3).map((column) => row[column]));
  }

  #isSum(point: number[]): boolean {
    const reach = Math.max(...point.map(Math.abs));
    const matches = (value: number, axis: number): boolean =>
      Math.abs(value - this.#sums[axis]) <= 1e-4 * Math.abs(value);
    // A true point on a line through the origin can be the sum of the first few, but not far beyond them all.
    if (this.#rows >= LEAST_ROWS && reach > 2.5 * this.#farthest && point.every(matches)) return true;
    if (!Number.isFinite(reach)) return false;
    point.forEach((value, axis) => (this.#sums[axis] += value));
    this.#farthest = Math.max(this.#farthest, reach);
    this.#rows++;
    return false;
  }
}
