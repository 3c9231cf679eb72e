import { IsofrontError } from '../../core/errors.ts';
import { counted, quoted, type DecodedChunk, type Tally } from '../points/point-reader.ts';
import { BatchBuilder } from './batch-builder.ts';
import type { TextLayout } from './layout.ts';
import { LineScanner, MAX_CELLS } from './line-scanner.ts';
import { DECIMAL_COMMA, DECIMAL_POINT } from './number-parser.ts';
import { TotalsFinder } from './totals.ts';

/** A file of nothing but bad lines is refused after so many, not at its end. */
const PATIENCE_LINES = 100_000;

/** A block of whole lines of a table. */
export interface TableBlock {
  layout: TextLayout;
  /** Only the first has the lines above the table. */
  isFirst: boolean;
}

/** A line by its number, from 1, and its text for a message. */
type Line = [number: number, quoted: string];

/** An account of some lines, and of those among them that gave no point. */
interface TableTally {
  lines: number;
  points: number;
  promised: number;
  skipped: number;
  uncolored: number;
  /** Rows that sum up the others. */
  totals?: number;
  firstTotal?: Line;
  firstSkipped?: Line;
  /** The first coordinates with each decimal mark. */
  firstPoint?: Line;
  firstComma?: Line;
}

let builders: Partial<Record<'plain' | 'colored', BatchBuilder>> | undefined;

/** Turns lines into points. */
export function parseTable(bytes: Uint8Array, { layout, isFirst }: TableBlock): DecodedChunk {
  const { columns, leastCells, mostCells, preamble } = layout;
  const scanner = new LineScanner(layout.delimiter);
  const { numbers } = scanner;
  builders ??= {};
  const builder =
    columns.length > 3
      ? (builders.colored ??= new BatchBuilder(Float32Array))
      : (builders.plain ??= new BatchBuilder());
  const row = new Float64Array(MAX_CELLS);
  const tally: TableTally = { lines: 0, points: 0, promised: 0, skipped: 0, uncolored: 0 };
  const lastPreambleLine = isFirst ? Math.max(0, ...preamble) : 0;
  const totals = new TotalsFinder(columns, isFirst);
  const thisLine = (): Line => [scanner.line, quoted(scanner.lineText())];

  function parsePosition(): boolean {
    if (scanner.cells < leastCells) return false;
    if (scanner.cells > mostCells && !Number.isNaN(scanner.number(mostCells))) return false;
    numbers.marks = 0;
    for (let axis = 0; axis < 3; axis++) {
      row[columns[axis]] = scanner.number(columns[axis]);
      if (numbers.failed) return false;
    }
    if (numbers.marks & DECIMAL_POINT) tally.firstPoint ??= thisLine();
    if (numbers.marks & DECIMAL_COMMA) tally.firstComma ??= thisLine();
    return true;
  }

  scanner.load(bytes);
  while (scanner.advance()) {
    if (scanner.cells === 0 || scanner.isComment) continue;
    if (scanner.line <= lastPreambleLine && preamble.has(scanner.line)) continue;
    if (parsePosition()) {
      if (totals.isTotal(scanner, row)) {
        tally.firstTotal ??= thisLine();
        tally.totals = (tally.totals ?? 0) + 1;
        continue;
      }
      let sum = 0;
      for (let i = 3; i < columns.length; i++) sum += row[columns[i]] = scanner.number(columns[i]);
      if (Number.isNaN(sum)) tally.uncolored++;
      builder.add(row, columns);
      tally.points++;
    } else if (layout.hasCounts && scanner.cells === 1 && Number.isInteger(scanner.number(0))) {
      tally.promised += scanner.number(0);
    } else {
      tally.firstSkipped ??= thisLine();
      tally.skipped++;
    }
  }
  tally.lines = scanner.line;
  return { runs: builder.drain(0), tally };
}

function named([number, text]: Line): string {
  return `line ${number}, ${text}`;
}

function mostlyUnreadable({ firstSkipped }: TableTally): IsofrontError {
  const message =
    `Most lines of the text are not points; the first is ${named(firstSkipped!)}. ` +
    'Give every line the same columns, with numbers for x, y and z.';
  return new IsofrontError('corrupt-file', message);
}

function joined(before: TableTally, block: TableTally): TableTally {
  const total = { ...before };
  for (const count of ['lines', 'points', 'promised', 'skipped', 'uncolored'] as const)
    total[count] += block[count];
  if (block.totals) total.totals = (before.totals ?? 0) + block.totals;
  for (const first of ['firstSkipped', 'firstTotal', 'firstPoint', 'firstComma'] as const)
    total[first] ??= block[first] && [before.lines + block[first][0], block[first][1]];
  return total;
}

/** Adds up the blocks of a table, and judges the whole. */
export function tableTally({ warning, hasCounts }: TextLayout): Tally<TableTally> {
  return {
    add(before, block) {
      const total = before ? joined(before, block) : block;
      const { firstPoint, firstComma } = total;
      if (firstPoint && firstComma) {
        const message =
          `By ${named(firstPoint[0] > firstComma[0] ? firstPoint : firstComma)}, coordinates have used both points and commas, ` +
          'so 1,234 could be about one or about a thousand. Save it with one decimal mark and no thousands separators.';
        throw new IsofrontError('ambiguous-input', message);
      }
      if (total.skipped > total.points + PATIENCE_LINES) throw mostlyUnreadable(total);
      return total;
    },
    finish(total, warn) {
      const { points, promised, skipped, uncolored, firstSkipped, totals = 0, firstTotal } = total;
      if (skipped > points + 1) throw mostlyUnreadable(total);
      if (warning) warn(warning);
      if (firstSkipped)
        warn(
          `Left out ${counted(skipped, 'line')} with text or an empty cell for a coordinate, ` +
            `or with too few or too many cells. The first is ${named(firstSkipped)}.`,
        );
      if (firstTotal)
        warn(
          `Left out ${counted(totals, 'row')} of totals or other statistics. The first is ${named(firstTotal)}.`,
        );
      if (uncolored > 0)
        warn(`The colour of ${counted(uncolored, 'point')} is incomplete; what is missing is black.`);
      if (hasCounts && promised !== points)
        warn(`The file announces ${counted(promised, 'point')} but holds ${counted(points, 'point')}.`);
    },
  };
}
