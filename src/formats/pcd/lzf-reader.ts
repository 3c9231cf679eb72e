import type { ByteSource } from '../../core/cloud.ts';
import type { IsofrontError } from '../../core/errors.ts';
import { ByteReader } from '../bytes/byte-reader.ts';
import { corrupt } from '../points/point-reader.ts';

/** How far back a match may reach, and the most bytes that one token gives and takes. */
const WINDOW = 8192;
const LONGEST_MATCH = 264;
const LONGEST_TOKEN = 33;
const STEP_BYTES = 1 << 18;

/** Unpacks an LZF stream forwards, holding only its window. LZF libraries need the whole output in memory. */
export class LzfReader {
  readonly #input: ByteReader;
  readonly #output = new Uint8Array(WINDOW + STEP_BYTES + LONGEST_MATCH);
  #next = 0;
  #end = 0;

  /** The stream runs from `start` to the end of `source`. */
  constructor(source: ByteSource, start: number) {
    this.#input = new ByteReader(source, start);
  }

  /** Passes the next `length` bytes, and copies them to `target` if there is one. */
  async pass(length: number, target?: Uint8Array): Promise<void> {
    for (let done = 0; done < length;) {
      if (this.#next === this.#end) this.#unpack(await this.#input.peek(LONGEST_TOKEN));
      const step = Math.min(length - done, this.#end - this.#next);
      target?.set(this.#output.subarray(this.#next, this.#next + step), done);
      this.#next += step;
      done += step;
    }
  }

  #unpack(input: Uint8Array): void {
    const output = this.#output;
    let to = Math.min(WINDOW, this.#end);
    output.copyWithin(0, this.#end - to, this.#end);
    this.#next = to;
    let at = 0;
    while (at < input.length && to < WINDOW + STEP_BYTES) {
      const control = input[at];
      const kind = control >> 5;
      const next = at + (kind === 0 ? control + 2 : kind === 7 ? 3 : 2);
      if (next > input.length) break;
      if (kind === 0) while (++at < next) output[to++] = input[at];
      else {
        let from = to - 1 - (((control & 31) << 8) | input[next - 1]);
        if (from < 0) throw damaged();
        for (let left = kind + 2 + (kind === 7 ? input[at + 1] : 0); left > 0; left--)
          output[to++] = output[from++];
      }
      at = next;
    }
    if (at === 0) throw damaged();
    this.#input.advance(at);
    this.#end = to;
  }
}

function damaged(): IsofrontError {
  return corrupt('The compressed points are cut off or damaged');
}
