/*
 * The adaptive arithmetic coder of LAZ (Isenburg, "LASzip: lossless compression of LiDAR data", 2013),
 * as far as the chunk table needs it. laz-perf decodes points, but does not expose the table.
 */

const MIN_LENGTH = 2 ** 24;
const SYMBOL_SHIFT = 15;
const BIT_SHIFT = 13;

/** Learns how often each symbol occurs. The encoder must adapt at exactly the same moments. */
export class SymbolModel {
  /** Where each symbol's share of the interval starts, in units of 2^-`shift`. */
  readonly starts: Uint32Array;
  readonly shift: number = SYMBOL_SHIFT;
  readonly #counts: Uint32Array;
  #cycle: number;
  #untilUpdate: number;

  constructor(symbols: number) {
    this.starts = new Uint32Array(symbols);
    this.#counts = new Uint32Array(symbols).fill(1);
    this.#share();
    this.#untilUpdate = this.#cycle = (symbols + 6) >> 1;
  }

  record(symbol: number): void {
    this.#counts[symbol]++;
    if (--this.#untilUpdate > 0) return;
    if (this.#total() > 1 << SYMBOL_SHIFT) this.#counts.set(this.#counts.map((count) => (count + 1) >> 1));
    this.#share();
    this.#untilUpdate = this.#cycle = Math.min((5 * this.#cycle) >> 2, (this.#counts.length + 6) << 3);
  }

  #total(): number {
    return this.#counts.reduce((sum, count) => sum + count);
  }

  #share(): void {
    const scale = Math.floor(2 ** 31 / this.#total());
    let below = 0;
    this.#counts.forEach((count, symbol) => {
      this.starts[symbol] = (scale * below) >>> (31 - SYMBOL_SHIFT);
      below += count;
    });
  }
}

/** The model of two symbols, which has a precision and a schedule of its own. */
export class BitModel {
  readonly starts: Uint32Array = Uint32Array.of(0, 1 << (BIT_SHIFT - 1));
  readonly shift: number = BIT_SHIFT;
  #zeros = 1;
  #total = 2;
  #cycle = 4;
  #untilUpdate = 4;

  record(bit: number): void {
    if (bit === 0) this.#zeros++;
    if (--this.#untilUpdate > 0) return;
    this.#total += this.#cycle;
    if (this.#total > 1 << BIT_SHIFT) {
      this.#total = (this.#total + 1) >> 1;
      this.#zeros = (this.#zeros + 1) >> 1;
      if (this.#zeros === this.#total) this.#total++;
    }
    this.starts[1] = (this.#zeros * Math.floor(2 ** 31 / this.#total)) >>> (31 - BIT_SHIFT);
    this.#untilUpdate = this.#cycle = Math.min((5 * this.#cycle) >> 2, 64);
  }
}

/** Decodes symbols from bytes. Past their end it reads zeros, so callers must check what they get. */
export class ArithmeticDecoder {
  readonly #bytes: Uint8Array;
  #at = 0;
  #value = 0;
  #length = 2 ** 32 - 1;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
    for (let i = 0; i < 4; i++) this.#shiftIn();
  }

  symbol(model: SymbolModel | BitModel): number {
    const { starts } = model;
    const unit = this.#length >>> model.shift;
    let symbol = 0;
    while (symbol + 1 < starts.length && starts[symbol + 1] * unit <= this.#value) symbol++;
    const low = starts[symbol] * unit;
    const high = symbol + 1 < starts.length ? starts[symbol + 1] * unit : this.#length;
    this.#narrow(low, high - low);
    model.record(symbol);
    return symbol;
  }

  /** A number of `count` bits, all values equally likely. */
  bits(count: number): number {
    if (count > 19) return this.bits(16) + this.bits(count - 16) * 2 ** 16;
    const unit = this.#length >>> count;
    const value = Math.floor(this.#value / unit);
    this.#narrow(value * unit, unit);
    return value;
  }

  #narrow(low: number, length: number): void {
    this.#value -= low;
    for (this.#length = length; this.#length < MIN_LENGTH; this.#length *= 256) this.#shiftIn();
  }

  #shiftIn(): void {
    this.#value = ((this.#value << 8) | (this.#bytes[this.#at++] ?? 0)) >>> 0;
  }
}

/** Decodes 32-bit integers, each stored as its difference from a prediction. */
export class IntegerDecoder {
  readonly #decoder: ArithmeticDecoder;
  /** For each context, the number of bits in the difference. */
  readonly #widths: SymbolModel[];
  readonly #tiny = new BitModel();
  /** For each width, the highest eight bits of the difference. The lower ones are stored raw. */
  readonly #leading: SymbolModel[] = [];

  constructor(decoder: ArithmeticDecoder, contexts: number) {
    this.#decoder = decoder;
    this.#widths = Array.from({ length: contexts }, () => new SymbolModel(33));
  }

  /** The next integer, unsigned. */
  next(prediction: number, context: number): number {
    return (prediction + this.#difference(this.#decoder.symbol(this.#widths[context]))) >>> 0;
  }

  #difference(width: number): number {
    if (width === 0) return this.#decoder.symbol(this.#tiny);
    if (width === 32) return -(2 ** 31);
    const rawBits = Math.max(0, width - 8);
    this.#leading[width] ??= new SymbolModel(1 << (width - rawBits));
    let code = this.#decoder.symbol(this.#leading[width]);
    if (rawBits > 0) code = code * 2 ** rawBits + this.#decoder.bits(rawBits);
    return code >= 2 ** (width - 1) ? code + 1 : code - (2 ** width - 1);
  }
}
