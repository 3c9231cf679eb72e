import { decodeText } from './blocks.ts';

/** Bits for the decimal marks that a number may use. */
export const DECIMAL_POINT = 1;
export const DECIMAL_COMMA = 2;

const [PLUS, COMMA, MINUS, POINT, ZERO] = [0x2b, 0x2c, 0x2d, 0x2e, 0x30];
/** The powers of ten that float64 holds exactly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const MAX_NUMBER_BYTES = 400;

const DECIMAL = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;
/** Thousands separators, then perhaps another character as the decimal mark. */
const GROUPED = /^([+-]?[1-9]\d{0,2}([.,'’ \u00a0\u202f])\d{3}(?:\2\d{3})*)(?!\2)([.,]\d+)?$/;
/** As C, Python, R and Microsoft's C library print them. */
const NOT_FINITE = /^[+-]?(nan(\(\w*\))?|na|inf(inity)?|1\.#(inf|ind|qnan|snan)\d*)$/i;

/** Turns text into float64, correctly rounded, without making a string of ordinary numbers. */
export class NumberParser {
  /** The decimal marks that `parse` has met since this was last set to 0. */
  marks = 0;
  /** Whether the last text was no number at all, as opposed to a spelling of NaN. */
  failed = false;
  readonly #spacesGroup: boolean;

  /** `spacesGroup` says whether a plain space may separate thousands. */
  constructor(spacesGroup: boolean = false) {
    this.#spacesGroup = spacesGroup;
  }

  /** The number in `bytes` from `start` up to `end`. NaN if there is none, or it is not finite. */
  parse(bytes: Uint8Array, start: number, end: number): number {
    const negative = bytes[start] === MINUS;
    const first = negative || bytes[start] === PLUS ? start + 1 : start;
    let digits = 0;
    let markAt = -1;
    for (let at = first; at < end; at++) {
      const byte = bytes[at];
      if (byte >= ZERO && byte <= ZERO + 9) digits = digits * 10 + (byte - ZERO);
      else if (markAt < 0 && (byte === POINT || byte === COMMA)) markAt = at;
      else return this.#parseSlowly(bytes, start, end);
    }
    const decimals = markAt < 0 ? 0 : end - markAt - 1;
    // One division of two exact values is correctly rounded.
    const exact = digits <= Number.MAX_SAFE_INTEGER && decimals < POWERS_OF_TEN.length;
    if (!exact || end <= first || markAt === end - 1) return this.#parseSlowly(bytes, start, end);
    if (markAt >= 0) this.marks |= bytes[markAt] === POINT ? DECIMAL_POINT : DECIMAL_COMMA;
    this.failed = false;
    return (negative ? -digits : digits) / POWERS_OF_TEN[decimals];
  }

  #parseSlowly(bytes: Uint8Array, start: number, end: number): number {
    let text = end - start > MAX_NUMBER_BYTES ? '' : shortText(bytes, start, end);
    if (!DECIMAL.test(text)) text = this.#ungroup(text.trim().replace(/^[−–]/, '-'));
    if (!DECIMAL.test(text) || text.endsWith(',')) {
      this.failed = !NOT_FINITE.test(text);
      return NaN;
    }
    this.failed = false;
    if (text.includes('.')) this.marks |= DECIMAL_POINT;
    if (!text.includes(',')) return Number(text);
    this.marks |= DECIMAL_COMMA;
    return Number(text.replace(',', '.'));
  }

  #ungroup(text: string): string {
    const match = DECIMAL.test(text) ? null : GROUPED.exec(text);
    if (!match) return text;
    const [, whole, separator, fraction = ''] = match;
    if (separator === ' ' && !this.#spacesGroup) return text;
    // A mark that separates thousands here cannot be the decimal mark elsewhere in the file.
    if (separator === ',') this.marks |= DECIMAL_POINT;
    if (separator === '.') this.marks |= DECIMAL_COMMA;
    return whole.replaceAll(separator, '') + fraction;
  }
}

/** For a few ASCII characters this is several times faster than a TextDecoder. */
function shortText(bytes: Uint8Array, start: number, end: number): string {
  let text = '';
  for (let at = start; at < end; at++) {
    if (bytes[at] > 0x7f) return decodeText(bytes.subarray(start, end));
    text += String.fromCharCode(bytes[at]);
  }
  return text;
}
