import type { WriteStream } from 'node:tty';

/** Milliseconds between two drawings of the bar. */
const REDRAW = 100;
const BAR_WIDTH = 30;
const ERASE_LINE = '\r\x1b[K';

/** What a terminal would obey: controls, marks of writing direction, and line separators. */
const OBEYED = /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]+/gu;

/** Text from a file or a file name, on one line, with nothing that a terminal would obey. */
export function printable(text: string): string {
  return text.replace(OBEYED, ' ');
}

/** Indented JSON, in which all of that is escaped. */
export function printableJson(value: unknown): string {
  const escape = (char: string): string =>
    char === '\n' ? char : `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value, undefined, 2).replace(OBEYED, (run) => Array.from(run, escape).join(''));
}

/** Standard error: messages, and under them a progress bar if a person is watching. */
export class Terminal {
  readonly #stream: WriteStream;
  readonly #reword: (message: string) => string;
  /** When the bar on the screen was drawn, if there is one. */
  #drawn: number | undefined;

  constructor(stream: WriteStream, reword: (message: string) => string) {
    this.#stream = stream;
    this.#reword = reword;
  }

  /** `fraction` runs from 0 to 1. It may be called often. */
  progress(phase: string, fraction: number): void {
    if (!this.#stream.isTTY || process.env.TERM === 'dumb') return;
    if (this.#drawn !== undefined && performance.now() - this.#drawn < REDRAW) return;
    this.#drawn = performance.now();
    const bar = '#'.repeat(Math.floor(BAR_WIDTH * fraction)).padEnd(BAR_WIDTH, '-');
    const line = `${String(Math.floor(100 * fraction)).padStart(3)}% [${bar}] ${phase}`;
    // A line that wraps could not be erased.
    this.#stream.write(ERASE_LINE + line.slice(0, (this.#stream.columns || 80) - 1));
  }

  clear(): void {
    if (this.#drawn !== undefined) this.#stream.write(ERASE_LINE);
    this.#drawn = undefined;
  }

  say(message: string): void {
    this.clear();
    this.#stream.write(`isofront: ${printable(this.#reword(message))}\n`);
  }

  warn(message: string): void {
    this.say(`warning: ${message}`);
  }
}
