import type { ByteSource } from '../../core/cloud.ts';
import { BatchBuilder } from '../text/batch-builder.ts';
import { DECIMAL_COMMA, DECIMAL_POINT, NumberParser } from '../text/number-parser.ts';
import { PLY_SURPLUS_WARNING, plyCutOff, type PlyHeader } from './header.ts';
import { corrupt, quoted, type RawBatch, type Warn } from '../points/point-reader.ts';
import { colorArrayFor } from '../bytes/record-decoder.ts';
import { CR, decodeText, LF, readTextBlocks, SPACE, type TextBlock } from '../text/blocks.ts';

/** Streams the vertices of an ASCII PLY file. */
export async function* readAsciiPly(
  source: ByteSource,
  header: PlyHeader,
  warn: Warn,
): AsyncGenerator<RawBatch> {
  if (header.vertex.count === 0) return;
  const body = new BodyParser(header);
  for await (const block of readTextBlocks(source, { label: 'utf-8', start: header.bodyStart }, 'word')) {
    yield* body.parse(block);
    if (body.done) break;
  }
  body.finish(warn);
}

/**
 * Reads the body as a stream of words, so a vertex may span lines. A record that starts in mid-line may
 * instead mean that the header is wrong; such a file must then add up exactly, to its last word.
 */
class BodyParser {
  /** Whether the rest of the file is of no use. */
  done = false;
  readonly #header: PlyHeader;
  readonly #builder: BatchBuilder;
  readonly #numbers = new NumberParser();
  readonly #row: Float64Array;
  readonly #vertexIndex: number;
  #element = 0;
  #record = 0;
  #property = 0;
  /** Words left in the current list. */
  #listLeft = 0;
  #atLineStart = true;
  #irregular = false;

  constructor(header: PlyHeader) {
    const { vertex, columns, elements } = header;
    this.#header = header;
    this.#builder = new BatchBuilder(
      columns.length > 3 ? colorArrayFor(vertex.properties[columns[3]].type) : undefined,
    );
    this.#row = new Float64Array(vertex.properties.length);
    this.#vertexIndex = elements.indexOf(vertex);
  }

  parse({ bytes, progress }: TextBlock): RawBatch[] {
    for (let at = 0; at < bytes.length && !this.done;) {
      const start = at;
      while (at < bytes.length && bytes[at] > SPACE) at++;
      if (at > start) this.#takeWord(bytes, start, at);
      else if (bytes[at++] === LF || bytes[start] === CR) this.#atLineStart = true;
    }
    if (this.#numbers.marks === (DECIMAL_POINT | DECIMAL_COMMA))
      throw corrupt('The numbers of the PLY file use both points and commas');
    return this.#builder.drain(progress);
  }

  finish(warn: Warn): void {
    const { elements } = this.#header;
    const ended = this.#element === elements.length;
    if (this.#irregular && (this.done || !ended))
      throw corrupt('The lines of the PLY file do not have the values that its header declares');
    if (this.#element <= this.#vertexIndex) throw plyCutOff(elements[this.#element]);
    if (ended && this.done) warn(PLY_SURPLUS_WARNING);
  }

  #takeWord(bytes: Uint8Array, start: number, end: number): void {
    const { elements } = this.#header;
    if (this.#property === 0 && this.#listLeft === 0 && !this.#atLineStart) this.#irregular = true;
    this.#atLineStart = false;
    this.done = this.#element === elements.length || (this.#element > this.#vertexIndex && !this.#irregular);
    if (this.done) return;

    const { properties } = elements[this.#element];
    const value = this.#numbers.parse(bytes, start, end);
    const startsList = this.#listLeft === 0 && properties[this.#property].countType !== undefined;
    if (this.#numbers.failed || (startsList && !(Number.isInteger(value) && value >= 0)))
      throw corrupt(
        `Record ${this.#record + 1} of the PLY element ${quoted(elements[this.#element].name)} has ` +
          `${quoted(decodeText(bytes.subarray(start, end)))} for ${quoted(properties[this.#property].name)}`,
      );
    if (startsList) this.#listLeft = value;
    else if (this.#listLeft > 0) this.#listLeft--;
    else if (this.#element === this.#vertexIndex) this.#row[this.#property] = value;
    if (this.#listLeft === 0 && ++this.#property === properties.length) this.#endRecord();
  }

  #endRecord(): void {
    if (this.#element === this.#vertexIndex) this.#builder.add(this.#row, this.#header.columns);
    this.#property = 0;
    if (++this.#record < this.#header.elements[this.#element].count) return;
    this.#record = 0;
    this.#element++;
  }
}
