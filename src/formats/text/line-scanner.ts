import { NumberParser } from './number-parser.ts';
import { CR, decodeText, LF, SPACE } from './blocks.ts';

/** What separates the cells of a line. A space stands for any run of spaces and tabs. */
export type Delimiter = ';' | '\t' | ',' | '|' | ' ';

/** Cells after these are ignored. */
export const MAX_CELLS = 1024;

const [QUOTE, HASH, PERCENT, SLASH, ZERO, LETTER_A] = [0x22, 0x23, 0x25, 0x2f, 0x30, 0x41];

/** Steps through lines of text and finds their cells, without quotes or surrounding blanks. */
export class LineScanner {
  readonly numbers: NumberParser;
  /** The number of the current line, from 1, across all blocks. */
  line = 0;
  /** Cells on the current line, up to the last that is not empty. */
  cells = 0;
  readonly #delimiter: number;
  readonly #starts = new Int32Array(MAX_CELLS);
  readonly #ends = new Int32Array(MAX_CELLS);
  #bytes: Uint8Array = new Uint8Array(0);
  #lineStart = 0;
  #next = 0;

  constructor(delimiter: Delimiter) {
    this.#delimiter = delimiter.charCodeAt(0);
    // Between commas, "5 100" is more likely the halves of two numbers with decimal commas.
    this.numbers = new NumberParser(delimiter !== ',');
  }

  /** Continues with a block of whole lines. */
  load(bytes: Uint8Array): void {
    this.#bytes = bytes;
    this.#next = 0;
  }

  /** Moves to the next line. False at the end of the block. */
  advance(): boolean {
    const bytes = this.#bytes;
    if (this.#next >= bytes.length) return false;
    this.#lineStart = this.#next;
    const end = this.#split(bytes, this.#next);
    this.#next = end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1);
    this.line++;
    return true;
  }

  /** Whether the line starts with `#`, `%` or `//`. */
  get isComment(): boolean {
    const first = this.#bytes[this.#starts[0]];
    return (
      first === HASH || first === PERCENT || (first === SLASH && this.#bytes[this.#starts[0] + 1] === SLASH)
    );
  }

  /** The number in a cell, or NaN. `numbers.failed` then tells text, or a missing cell, from a spelt NaN. */
  number(cell: number): number {
    if (cell >= this.cells) return this.numbers.parse(this.#bytes, 0, 0);
    return this.numbers.parse(this.#bytes, this.#starts[cell], this.#ends[cell]);
  }

  /** Whether a cell starts with a letter and does not end in a digit: a cheap test before `cellText`. */
  isWord(cell: number): boolean {
    const last = this.#bytes[this.#ends[cell] - 1];
    return (
      this.#ends[cell] > this.#starts[cell] &&
      this.#bytes[this.#starts[cell]] >= LETTER_A &&
      (last < ZERO || last > ZERO + 9)
    );
  }

  /** Whether a cell is this one ASCII character. */
  cellIs(cell: number, character: string): boolean {
    const start = this.#starts[cell];
    return this.#ends[cell] === start + 1 && this.#bytes[start] === character.charCodeAt(0);
  }

  cellText(cell: number): string {
    return decodeText(this.#bytes.subarray(this.#starts[cell], this.#ends[cell]));
  }

  lineText(): string {
    return decodeText(this.#bytes.subarray(this.#lineStart, this.#next)).trim();
  }

  /** Records the cells of the line that starts at `at`, and returns where it ends. */
  #split(bytes: Uint8Array, at: number): number {
    const delimiter = this.#delimiter;
    const blanks = delimiter === SPACE;
    const { length } = bytes;
    this.cells = 0;
    for (let cell = 0; ; cell++, at++) {
      for (; at < length; at++) {
        const byte = bytes[at];
        if (byte > SPACE || byte === LF || byte === CR || (byte === delimiter && !blanks)) break;
      }
      let start = at;
      const closing = bytes[at] === QUOTE ? closingQuote(bytes, at) : -1;
      if (closing >= 0) at = closing + 1;
      for (; at < length; at++) {
        const byte = bytes[at];
        if (byte === delimiter || (byte < SPACE && (blanks || byte === LF || byte === CR))) break;
      }
      let end = at;
      while (end > start && bytes[end - 1] <= SPACE) end--;
      if (closing >= 0 && closing === end - 1) [start, end] = [start + 1, closing];
      if (cell < MAX_CELLS) {
        this.#starts[cell] = start;
        this.#ends[cell] = end;
        if (end > start) this.cells = cell + 1;
      }
      if (at >= length || bytes[at] === LF || bytes[at] === CR) return at;
    }
  }
}

/** Where the quote that opens at `start` closes on its line, or -1. A doubled quote stands for itself. */
function closingQuote(bytes: Uint8Array, start: number): number {
  for (let at = start + 1; at < bytes.length && bytes[at] !== LF && bytes[at] !== CR; at++)
    if (bytes[at] === QUOTE && bytes[++at] !== QUOTE) return at - 1;
  return -1;
}
