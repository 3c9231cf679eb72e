import type { ByteSource } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { BatchBuilder } from './batch-builder.ts';
import { LineScanner, MAX_CELLS } from './line-scanner.ts';
import { DECIMAL_COMMA, DECIMAL_POINT } from './number-parser.ts';
import {
  counted,
  quoted,
  unknownFormat,
  type PointReader,
  type RawBatch,
  type ReadOptions,
  type Warn,
} from '../points/point-reader.ts';
import { detectEncoding, readTextBlocks, type TextBlock } from './blocks.ts';
import { findTextLayout, type TextLayout } from './layout.ts';
import { sampleText } from './sample.ts';

const HEAD_BYTES = 4096;
/** A file of nothing but bad lines is refused after so many, not at its end. */
const PATIENCE_LINES = 100_000;

/** The dialects have no signature, so the name may choose between these. */
const FORMAT_BY_EXTENSION = new Map(
  Object.entries({ xyz: 'xyz', csv: 'csv', tsv: 'csv', txt: 'txt', asc: 'txt', pts: 'pts' }),
);

/** Opens a table of points as text: XYZ, CSV, TXT or PTS. */
export async function openText(source: ByteSource, options: ReadOptions): Promise<PointReader> {
  const head = await source.read(0, HEAD_BYTES);
  const encoding = detectEncoding(head);
  // eslint-disable-next-line no-control-regex -- text has none of these
  const control = /[\x00-\x08]/.exec(new TextDecoder(encoding.label).decode(head));
  if (control) {
    const line = control.input.slice(0, control.index).split(/\r\n?|\n/).length;
    throw unknownFormat(
      'it is neither text in UTF-8 or UTF-16 nor a known binary format ' +
        `(read as text, line ${line} has a control character, code ${control[0].charCodeAt(0)})`,
    );
  }
  const blocks = (): AsyncGenerator<TextBlock, void> => readTextBlocks(source, encoding, 'line');
  const first = await blocks().next();
  const layout = findTextLayout(sampleText(first.value?.bytes ?? new Uint8Array(0)), options.columns);
  const extension = source.name.slice(source.name.lastIndexOf('.') + 1).toLowerCase();
  return {
    format: FORMAT_BY_EXTENSION.get(extension) ?? (layout.delimiter === ' ' ? 'xyz' : 'csv'),
    describe: () => ({ unit: layout.unit, geographic: layout.geographic }),
    async *read(warn: Warn): AsyncGenerator<RawBatch> {
      const table = new TableParser(layout);
      for await (const block of blocks()) yield* table.parse(block);
      table.finish(warn);
    },
  };
}

/** Turns lines into points, and keeps account of the lines that gave none. */
class TableParser {
  readonly #layout: TextLayout;
  readonly #scanner: LineScanner;
  readonly #builder: BatchBuilder;
  readonly #lastPreambleLine: number;
  readonly #row = new Float64Array(MAX_CELLS);
  #points = 0;
  #promised = 0;
  #skipped = 0;
  #firstSkipped = '';
  #uncolored = 0;
  /** The decimal marks of all coordinates so far. */
  #marks = 0;

  constructor(layout: TextLayout) {
    this.#layout = layout;
    this.#scanner = new LineScanner(layout.delimiter);
    this.#builder = new BatchBuilder(layout.columns.length > 3 ? Float32Array : undefined);
    this.#lastPreambleLine = Math.max(0, ...layout.preamble);
  }

  parse({ bytes, progress }: TextBlock): RawBatch[] {
    const scanner = this.#scanner;
    scanner.load(bytes);
    while (scanner.advance()) {
      if (scanner.cells === 0 || scanner.isComment) continue;
      if (scanner.line <= this.#lastPreambleLine && this.#layout.preamble.has(scanner.line)) continue;
      if (this.#parsePosition()) this.#addPoint();
      else this.#skipLine();
    }
    return this.#builder.drain(progress);
  }

  finish(warn: Warn): void {
    const { warning } = this.#layout;
    if (this.#skipped > this.#points + 1) throw this.#mostlyUnreadable();
    if (warning) warn(warning);
    if (this.#skipped > 0)
      warn(
        `Left out ${counted(this.#skipped, 'line')} with text or an empty cell for a coordinate, ` +
          `or with too few or too many cells. The first is ${this.#firstSkipped}.`,
      );
    if (this.#uncolored > 0)
      warn(`The colour of ${counted(this.#uncolored, 'point')} is incomplete; what is missing is black.`);
    if (this.#layout.hasCounts && this.#promised !== this.#points)
      warn(
        `The file announces ${counted(this.#promised, 'point')} but holds ${counted(this.#points, 'point')}.`,
      );
  }

  #parsePosition(): boolean {
    const scanner = this.#scanner;
    const { numbers } = scanner;
    const { columns, leastCells, mostCells } = this.#layout;
    if (scanner.cells < leastCells) return false;
    if (scanner.cells > mostCells && !Number.isNaN(scanner.number(mostCells))) return false;
    numbers.marks = this.#marks;
    for (let axis = 0; axis < 3; axis++) {
      this.#row[columns[axis]] = scanner.number(columns[axis]);
      if (numbers.failed) return false;
    }
    this.#marks = numbers.marks;
    if (this.#marks !== (DECIMAL_POINT | DECIMAL_COMMA)) return true;
    const message =
      `By line ${scanner.line}, ${quoted(scanner.lineText())}, coordinates have used both points and commas, ` +
      'so 1,234 could be about one or about a thousand. Save it with one decimal mark and no thousands separators.';
    throw new IsofrontError('ambiguous-input', message);
  }

  #addPoint(): void {
    const { columns } = this.#layout;
    let sum = 0;
    for (let i = 3; i < columns.length; i++) sum += this.#row[columns[i]] = this.#scanner.number(columns[i]);
    if (Number.isNaN(sum)) this.#uncolored++;
    this.#builder.add(this.#row, columns);
    this.#points++;
  }

  #skipLine(): void {
    const scanner = this.#scanner;
    if (this.#layout.hasCounts && scanner.cells === 1 && Number.isInteger(scanner.number(0))) {
      this.#promised += scanner.number(0);
      return;
    }
    this.#firstSkipped ||= `line ${scanner.line}, ${quoted(scanner.lineText())}`;
    if (++this.#skipped > this.#points + PATIENCE_LINES) throw this.#mostlyUnreadable();
  }

  #mostlyUnreadable(): IsofrontError {
    const message =
      `Most lines of the text are not points; the first is ${this.#firstSkipped}. ` +
      'Give every line the same columns, with numbers for x, y and z.';
    return new IsofrontError('corrupt-file', message);
  }
}
