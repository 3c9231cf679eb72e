import type { Grid } from '../../src/core/grid/grid.ts';

/** A table's row: its cells by column heading. */
export type Row = Record<string, string>;

let missed = 0;

/** How many figures have missed their target so far. */
export function missedTargets(): number {
  return missed;
}

/** Prints a paragraph of Markdown. */
export function print(text: string): void {
  console.log(`${text}\n`);
}

/** Prints a Markdown table. A cell that a row lacks stays empty. */
export function printTable(rows: Row[]): void {
  const headings = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const cells = [headings, ...rows.map((row) => headings.map((heading) => row[heading] ?? ''))];
  const widths = headings.map((_, column) => Math.max(3, ...cells.map((line) => line[column].length)));
  cells.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  print(cells.map((line) => `| ${line.map((cell, i) => cell.padEnd(widths[i])).join(' | ')} |`).join('\n'));
}

/** Prints a table with a column for each row, for few rows with many cells. */
export function printColumns(rows: Row[]): void {
  const [title, ...figures] = new Set(rows.flatMap((row) => Object.keys(row)));
  printTable(
    figures.map((figure) => ({
      [title]: figure,
      ...Object.fromEntries(rows.map((row) => [row[title], row[figure]])),
    })),
  );
}

/** Three significant digits, or all the digits of a number from 100. */
export function figure(value: number): string {
  return value.toLocaleString(
    'en-US',
    value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 },
  );
}

export function gridSize({ size }: Grid): string {
  return size.join('×');
}

/** What was found, beside its target and whether it met that. */
export function judged(found: string, target: string, met: boolean): string {
  if (!met) missed++;
  return `${found} (${target}: ${met ? 'met' : '**missed**'})`;
}

export function atMost(value: number, limit: number, unit: string = ''): string {
  return judged(figure(value) + unit, `≤ ${figure(limit)}${unit}`, value <= limit);
}

export function atLeast(value: number, limit: number, unit: string = ''): string {
  return judged(figure(value) + unit, `≥ ${figure(limit)}${unit}`, value >= limit);
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function geometricMean(values: number[]): number {
  return values.reduce((product, value) => product * value, 1) ** (1 / values.length);
}

/** The median of some times in seconds, with their range. */
export function timing(seconds: number[]): string {
  const range = ` (${figure(Math.min(...seconds))} to ${figure(Math.max(...seconds))})`;
  return `${figure(median(seconds))} s${seconds.length > 1 ? range : ''}`;
}
