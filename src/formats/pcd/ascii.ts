import type { ByteSource } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { BatchBuilder } from '../text/batch-builder.ts';
import { LineScanner, MAX_CELLS } from '../text/line-scanner.ts';
import { pcdCutOff, type PcdField, type PcdHeader } from './header.ts';
import { corrupt, counted, quoted, type RawBatch, type Warn } from '../points/point-reader.ts';
import { colorArrayFor } from '../bytes/record-decoder.ts';
import { readTextBlocks } from '../text/blocks.ts';

const COLUMNS = [0, 1, 2, 3, 4, 5];
const FLOAT = new Float32Array(1);
const FLOAT_BITS = new Uint32Array(FLOAT.buffer);

/** Streams the points of an ASCII PCD file, at the precision of its text. */
export async function* readAsciiPcd(
  source: ByteSource,
  header: PcdHeader,
  warn: Warn,
): AsyncGenerator<RawBatch> {
  const { points, fields, used, bodyStart } = header;
  if (points * '0 0 0\n'.length > source.size - bodyStart + 1) throw pcdCutOff(header);
  // Some writers print padding and some leave it out.
  const layouts = new Map(
    [fields.filter(({ name }) => name !== '_'), fields].map((each) => lineLayout(each, used)),
  );
  const packed = used.length === 4;
  const builder = new BatchBuilder(packed ? Uint8Array : used[3] && colorArrayFor(used[3].type));
  const lines = new LineScanner(' ');
  const row = new Float64Array(6);
  let done = 0;
  for await (const { bytes, progress } of readTextBlocks(
    source,
    { label: 'utf-8', start: bodyStart },
    'line',
  )) {
    lines.load(bytes);
    while (lines.advance()) {
      if (lines.cells === 0 || lines.isComment) continue;
      if (done++ === points) {
        warn(
          `The PCD header promises ${counted(points, 'point')}, but more lines follow; they were not read.`,
        );
        return yield* builder.drain(1);
      }
      const cells = layouts.get(lines.cells);
      if (!cells) throw badLine(lines, done);
      for (let i = 0; i < cells.length; i++) {
        row[i] = lines.number(cells[i]);
        if (lines.numbers.failed) throw badLine(lines, done);
      }
      if (packed) unpackColor(row, used[3].type === 'f32' && isFloatText(row[3], lines, cells[3]));
      builder.add(row, COLUMNS);
    }
    yield* builder.drain(progress);
  }
  if (done < points) throw pcdCutOff(header);
}

/** How many cells a line with these fields shows, and which of them are used. */
function lineLayout(fields: PcdField[], used: PcdField[]): [number, number[]] {
  const cellsIn = (some: PcdField[]): number => some.reduce((sum, { count }) => sum + count, 0);
  const cells = used.map((field) => cellsIn(fields.slice(0, fields.indexOf(field))));
  if (Math.max(...cells) < MAX_CELLS) return [Math.min(MAX_CELLS, cellsIn(fields)), cells];
  const message = `The PCD file has its points after column ${MAX_CELLS}. Save it as binary PCD.`;
  throw new IsofrontError('unsupported-format', message);
}

/** Some writers print the colour as an integer although they declare a float. */
function isFloatText(value: number, lines: LineScanner, cell: number): boolean {
  return !Number.isInteger(value) || /\D/.test(lines.cellText(cell));
}

function unpackColor(row: Float64Array, asFloat: boolean): void {
  FLOAT[0] = row[3];
  const bits = asFloat && !Number.isNaN(row[3]) ? FLOAT_BITS[0] : row[3];
  for (let channel = 0; channel < 3; channel++) row[3 + channel] = (bits >>> (16 - 8 * channel)) & 255;
}

function badLine(lines: LineScanner, point: number): IsofrontError {
  return corrupt(
    `Point ${point} of the PCD file is cut off or does not match its fields: ${quoted(lines.lineText())}`,
  );
}
