import type { ByteSource } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { joinBytes, readBlocks } from '../bytes/byte-reader.ts';

export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;

/** Also the length of a line that is always read. */
const TEXT_BLOCK_BYTES = 1 << 20;

/** A piece of text in which ASCII characters are single bytes. */
export interface TextBlock {
  bytes: Uint8Array;
  /** How much of the source is read with this block, from 0 to 1. */
  progress: number;
}

/** How a text file is encoded. Any code page passes as UTF-8, because only its ASCII matters. */
interface TextEncoding {
  label: 'utf-8' | 'utf-16le' | 'utf-16be';
  /** The offset of the first character. */
  start: number;
}

/** Finds the encoding from a byte-order mark, or from the zero bytes that ASCII has in UTF-16. */
export function detectEncoding(head: Uint8Array): TextEncoding {
  const [a, b, c, d] = head;
  if (a === 0xef && b === 0xbb && c === 0xbf) return { label: 'utf-8', start: 3 };
  if (a === 0xff && b === 0xfe) return { label: 'utf-16le', start: 2 };
  if (a === 0xfe && b === 0xff) return { label: 'utf-16be', start: 2 };
  if (a && b === 0 && c && d === 0) return { label: 'utf-16le', start: 0 };
  if (a === 0 && b && c === 0 && d) return { label: 'utf-16be', start: 0 };
  return { label: 'utf-8', start: 0 };
}

/** Decodes a little text: UTF-8 if it is valid, else the Western code page. */
export function decodeText(bytes: Uint8Array): string {
  const text = UTF8.decode(bytes);
  return text.includes('\ufffd') ? WESTERN.decode(bytes) : text;
}

const UTF8 = new TextDecoder();
const WESTERN = new TextDecoder('windows-1252');

/** Streams text in blocks that end with a whole line or a whole word, and never between CR and LF. */
export async function* readTextBlocks(
  source: ByteSource,
  { label, start }: TextEncoding,
  unit: 'line' | 'word',
): AsyncGenerator<TextBlock, void> {
  const utf16 = label === 'utf-8' ? undefined : new TextDecoder(label);
  let rest: Uint8Array = new Uint8Array(0);
  let position = start;
  for await (const block of readBlocks(source, start, source.size, TEXT_BLOCK_BYTES)) {
    position += block.length;
    const stream = position < source.size;
    const bytes = joinBytes(rest, utf16 ? new TextEncoder().encode(utf16.decode(block, { stream })) : block);
    const end = stream ? lastBoundary(bytes, unit) : bytes.length;
    rest = bytes.subarray(end);
    if (end > 0) yield { bytes: bytes.subarray(0, end), progress: position / source.size };
    if (rest.length > TEXT_BLOCK_BYTES + 1) {
      const message = `The text has a ${unit} of more than 1 MiB. Save it with one point on each line.`;
      throw new IsofrontError('input-too-large', message);
    }
  }
}

function lastBoundary(bytes: Uint8Array, unit: 'line' | 'word'): number {
  for (let end = bytes.length - (bytes.at(-1) === CR ? 1 : 0); end > 0; end--) {
    const byte = bytes[end - 1];
    if (byte === LF || byte === CR || (unit === 'word' && byte <= SPACE)) return end;
  }
  return 0;
}
