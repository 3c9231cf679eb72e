import { LineScanner, type Delimiter } from './line-scanner.ts';

/** A line near the start of a text file. */
export interface SampleLine {
  /** From 1. */
  number: number;
  text: string;
  isComment: boolean;
  cells: string[];
  /** For each cell, its number (perhaps NaN), or undefined for text and empty cells. */
  values: (number | undefined)[];
  /** Cells up to the last number, if the line has three numbers or more and is no comment. Else 0. */
  width: number;
}

/** The first lines of a text file, split by the delimiter that suits them best. */
export interface TextSample {
  delimiter: Delimiter;
  /** Without blank lines. */
  lines: SampleLine[];
  /** The commonest width of a line that could be a point, or 0 if none could. */
  width: number;
  /** The lines of that width. */
  rows: SampleLine[];
}

/** Earlier ones win a tie: a comma between semicolons is a decimal mark, and tabs keep empty cells. */
const DELIMITERS: Delimiter[] = [';', '\t', '|', ',', ' '];
const SAMPLE_ROWS = 200;
const SAMPLE_LINES = 2000;

/** Samples a block of whole lines. */
export function sampleText(block: Uint8Array): TextSample {
  return DELIMITERS.filter((delimiter) => delimiter === ' ' || block.includes(delimiter.charCodeAt(0)))
    .map((delimiter) => sampleWith(block, delimiter))
    .reduce((best, sample) => (sample.rows.length > best.rows.length ? sample : best));
}

function sampleWith(block: Uint8Array, delimiter: Delimiter): TextSample {
  const scanner = new LineScanner(delimiter);
  scanner.load(block);
  const lines: SampleLine[] = [];
  const byWidth = new Map<number, SampleLine[]>();
  // Every delimiter must see the same lines, so the sample's end depends on the text alone.
  for (let likelyRows = 0, seen = 0; likelyRows < SAMPLE_ROWS && seen < SAMPLE_LINES && scanner.advance();) {
    const line = describeLine(scanner);
    if (line.text) seen++;
    if (/^["+\-\d]/.test(line.text)) likelyRows++;
    if (line.cells.length > 0) lines.push(line);
    if (line.width > 0) byWidth.set(line.width, [...(byWidth.get(line.width) ?? []), line]);
  }
  const [width, rows] = [...byWidth].sort((a, b) => b[1].length - a[1].length || b[0] - a[0])[0] ?? [0, []];
  return { delimiter, lines, width, rows };
}

function describeLine(scanner: LineScanner): SampleLine {
  const cells = Array.from({ length: scanner.cells }, (_, cell) => scanner.cellText(cell));
  const values = cells.map((_, cell) => {
    const value = scanner.number(cell);
    return scanner.numbers.failed ? undefined : value;
  });
  const { isComment } = scanner;
  const isRow = !isComment && values.filter((value) => value !== undefined).length >= 3;
  const width = isRow ? values.findLastIndex((value) => value !== undefined) + 1 : 0;
  return { number: scanner.line, text: scanner.lineText(), isComment, cells, values, width };
}
