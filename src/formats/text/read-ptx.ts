import type { ByteSource } from '../../core/cloud.ts';
import type { IsofrontError } from '../../core/errors.ts';
import { BatchBuilder } from './batch-builder.ts';
import { LineScanner } from './line-scanner.ts';
import {
  checkPointLimit,
  corrupt,
  counted,
  quoted,
  type PointReader,
  type RawBatch,
} from '../points/point-reader.ts';
import { detectEncoding, readTextBlocks, type TextBlock } from './blocks.ts';

/** The numbers on each line of a scan's header: columns, rows, the scanner's position and axes, a matrix. */
const HEADER_CELLS = [1, 1, 3, 3, 3, 3, 4, 4, 4, 4];
/** Where the 4 × 4 matrix starts among those numbers. Points are row vectors, so its last row translates. */
const MATRIX = 14;
const SHORTEST_ROW = '0 0 0\n'.length;
const COLUMNS = [0, 1, 2, 3, 4, 5];

/** Opens a Leica PTX file of one or more scans. */
export async function openPtx(source: ByteSource): Promise<PointReader> {
  const encoding = detectEncoding(await source.read(0, 4));
  return {
    format: 'ptx',
    isSequential: true,
    async *read(): AsyncGenerator<RawBatch> {
      const parser = new ScanParser(source.size);
      for await (const block of readTextBlocks(source, encoding, 'line')) yield* parser.parse(block);
      parser.finish();
    },
  };
}

class ScanParser {
  readonly #fileBytes: number;
  readonly #lines = new LineScanner(' ');
  readonly #plain = new BatchBuilder();
  readonly #colored = new BatchBuilder(Float32Array);
  readonly #row = new Float64Array(6);
  #header: number[] = [];
  #headerLine = 0;
  #rowsLeft = 0;
  /** Cells in the scan's first row that is a point. Rows without a return may have fewer. */
  #width = 0;

  constructor(fileBytes: number) {
    this.#fileBytes = fileBytes;
  }

  parse({ bytes, progress }: TextBlock): RawBatch[] {
    this.#lines.load(bytes);
    while (this.#lines.advance()) {
      if (this.#lines.cells === 0) continue;
      if (this.#rowsLeft > 0) this.#takeRow();
      else this.#takeHeaderLine();
    }
    return [...this.#plain.drain(progress), ...this.#colored.drain(progress)];
  }

  finish(): void {
    if (this.#headerLine > 0) throw corrupt('The PTX file is cut off in the header of a scan');
    if (this.#rowsLeft > 0) throw this.#cutOff();
  }

  #takeHeaderLine(): void {
    const lines = this.#lines;
    if (this.#headerLine === 0) this.#header = [];
    const values = Array.from({ length: lines.cells }, (_, cell) => lines.number(cell));
    const valid =
      this.#headerLine < 2 ? Number.isInteger(values[0]) && values[0] >= 0 : values.every(Number.isFinite);
    if (!valid || values.length !== HEADER_CELLS[this.#headerLine])
      throw this.#badLine('the header of a scan');
    this.#header.push(...values);
    if (++this.#headerLine < HEADER_CELLS.length) return;
    if ([3, 7, 11].some((at) => Math.abs(this.#header[MATRIX + at]) > 1e-9))
      throw corrupt(
        'The matrix of a scan in the PTX file has a translation in its last column, not its last row',
      );
    this.#headerLine = 0;
    this.#width = 0;
    this.#rowsLeft = this.#header[0] * this.#header[1];
    checkPointLimit(this.#rowsLeft);
    if (this.#rowsLeft * SHORTEST_ROW > this.#fileBytes) throw this.#cutOff();
  }

  #takeRow(): void {
    const [lines, row, header] = [this.#lines, this.#row, this.#header];
    this.#rowsLeft--;
    const x = this.#number(0);
    const y = this.#number(1);
    const z = this.#number(2);
    if (x === 0 && y === 0 && z === 0) return;
    this.#width ||= lines.cells;
    if (lines.cells !== this.#width) throw this.#badLine('a point like those before it');
    for (let axis = 0, at = MATRIX; axis < 3; axis++, at++)
      row[axis] = x * header[at] + y * header[at + 4] + z * header[at + 8] + header[at + 12];
    if (lines.cells < 6) return this.#plain.add(row, COLUMNS);
    const red = lines.cells === 6 ? 3 : 4;
    for (let channel = 0; channel < 3; channel++) row[3 + channel] = this.#number(red + channel);
    this.#colored.add(row, COLUMNS);
  }

  #number(cell: number): number {
    const value = this.#lines.number(cell);
    if (this.#lines.numbers.failed) throw this.#badLine('a point');
    return value;
  }

  #badLine(expected: string): IsofrontError {
    const lines = this.#lines;
    return corrupt(
      `Line ${lines.line} of the PTX file should hold ${expected}, but is ${quoted(lines.lineText())}`,
    );
  }

  #cutOff(): IsofrontError {
    const count = this.#header[0] * this.#header[1];
    return corrupt(`A scan in the PTX file promises ${counted(count, 'point')}, but the file is cut off`);
  }
}
