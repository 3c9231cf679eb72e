/** A TIFF field. The kind of its value gives its type: ASCII, SHORT, LONG or DOUBLE. */
export type TiffField = [tag: number, value: string | Uint16Array | Uint32Array | Float64Array];

const HEADER_BYTES = 8;
const ENTRY_BYTES = 12;

/** Values of up to this many bytes lie in their entry. */
const INLINE_BYTES = 4;

const ASCII = 2;
const TYPE_BY_WIDTH: Record<number, number> = { 2: 3, 4: 4, 8: 12 };

/** Accents are dropped, control characters become spaces, and what is left outside ASCII becomes `?`. */
export function asciiOf(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/\p{Cc}/gu, ' ')
    .replace(/[^ -~]/gu, '?');
}

function aligned(offset: number): number {
  return 8 * Math.ceil(offset / 8);
}

/** The start of a little-endian TIFF 6.0 file: its header, its one directory, and the values of that. */
export function writeDirectory(fields: TiffField[]): Uint8Array<ArrayBuffer> {
  let end = aligned(HEADER_BYTES + 2 + ENTRY_BYTES * fields.length + 4);
  const entries = fields
    .toSorted(([a], [b]) => a - b)
    .map(([tag, value], index) => {
      const array = typeof value === 'string' ? new TextEncoder().encode(`${value}\0`) : value;
      const at = HEADER_BYTES + 2 + ENTRY_BYTES * index;
      const isInline = array.byteLength <= INLINE_BYTES;
      const start = isInline ? at + 8 : end;
      if (!isInline) end = aligned(end + array.byteLength);
      return { tag, array, at, start };
    });
  const bytes = new Uint8Array(end);
  const view = new DataView(bytes.buffer);
  bytes.set([0x49, 0x49, 42, 0, HEADER_BYTES]);
  view.setUint16(HEADER_BYTES, entries.length, true);
  for (const { tag, array, at, start } of entries) {
    view.setUint16(at, tag, true);
    view.setUint16(at + 2, TYPE_BY_WIDTH[array.BYTES_PER_ELEMENT] ?? ASCII, true);
    view.setUint32(at + 4, array.length, true);
    if (array.byteLength > INLINE_BYTES) view.setUint32(at + 8, start, true);
    bytes.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), start);
  }
  return bytes;
}
