import type { ByteSource } from '../../core/cloud.ts';
import { corrupt, quoted, type PointReader, type RawBatch } from '../points/point-reader.ts';
import { BatchBuilder } from '../text/batch-builder.ts';
import { detectEncoding, readTextBlocks } from '../text/blocks.ts';
import { LineScanner } from '../text/line-scanner.ts';

const HEAD_BYTES = 1 << 16;
const VERTEX = /^v(\s+([-+.\d]|nan|inf)\S*){3}/i;
/** What may stand above the first vertex. */
const PREAMBLE = /^(#|$|(mtllib|usemtl|[ogs]|v[ntp])(\s|$))/;
const COLUMNS = [0, 1, 2, 3, 4, 5];

/** Whether the first statement of a text, after names, materials and normals, is a vertex. */
export async function isObj(source: ByteSource): Promise<boolean> {
  const head = await source.read(0, HEAD_BYTES);
  const lines = new TextDecoder(detectEncoding(head).label).decode(head).split(/[\r\n]/);
  const first = lines.map((line) => line.trim()).find((line) => !PREAMBLE.test(line));
  if (first === undefined) return lines.some((line) => /^(mtllib|v[nt])\s/.test(line));
  return first.startsWith('v') && VERTEX.test(first);
}

/** Opens the vertices of a Wavefront OBJ file. */
export async function openObj(source: ByteSource): Promise<PointReader> {
  const encoding = detectEncoding(await source.read(0, 4));
  return {
    format: 'obj',
    isSequential: true,
    async *read(): AsyncGenerator<RawBatch> {
      const lines = new LineScanner(' ');
      const [plain, colored] = [new BatchBuilder(), new BatchBuilder(Float32Array)];
      const row = new Float64Array(6);
      for await (const { bytes, progress } of readTextBlocks(source, encoding, 'line')) {
        lines.load(bytes);
        while (lines.advance()) {
          if (lines.cells === 0 || !lines.cellIs(0, 'v')) continue;
          const count = readNumbers(lines, row);
          if (count < 3)
            throw corrupt(
              `Line ${lines.line} of the OBJ file should hold a vertex, but is ${quoted(lines.lineText())}`,
            );
          // A lone fourth number is the weight of a control point, and does not move it.
          (count === 6 ? colored : plain).add(row, COLUMNS);
        }
        yield* [...plain.drain(progress), ...colored.drain(progress)];
      }
    },
  };
}

/** Fills `row` with the numbers after the keyword, and counts them. */
function readNumbers(lines: LineScanner, row: Float64Array): number {
  let count = 0;
  for (; count < row.length && count + 1 < lines.cells; count++) {
    row[count] = lines.number(count + 1);
    if (lines.numbers.failed) break;
  }
  return count;
}
