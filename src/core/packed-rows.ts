/*
 * Small whole numbers, eight to a row. Each is folded to be non-negative (0, -1, 1, -2 become 0, 1, 2, 3). A row
 * is a byte with the width w in bits of its widest number, and then w bytes: the numbers from the lowest bit up.
 */
const ROW = 8;

/** A number wider than this could straddle five bytes, so its row takes whole words. */
const WIDEST_PACKED = 24;

/** The most bytes that `count` numbers take, and the word past them that packing may touch. */
export function packedRoom(count: number): number {
  return 4 * count + count / ROW + 4;
}

/** Writes `numbers`, which it folds in place, from byte `start`. Returns where they end. */
export function packRows(numbers: Int32Array, bytes: DataView, start: number): number {
  let at = start;
  for (let row = 0; row < numbers.length; row += ROW) {
    let any = 0;
    for (let i = row; i < row + ROW; i++) any |= numbers[i] = (numbers[i] << 1) ^ (numbers[i] >> 31);
    const width = any >>> WIDEST_PACKED === 0 ? 32 - Math.clz32(any) : 32;
    bytes.setUint8(at++, width);
    if (width === 0) continue;
    let held = 0;
    for (let i = row, bit = 0; i < row + ROW; i++) {
      held |= numbers[i] << bit;
      bytes.setInt32(at, held, true);
      bit += width;
      at += bit >> 3;
      held = width === 32 ? 0 : held >>> (bit & 24);
      bit &= 7;
    }
  }
  return at;
}

/** Fills `numbers` from byte `start`, and returns where they end. Three bytes past that must be readable. */
export function unpackRows(numbers: Int32Array, bytes: DataView, start: number): number {
  let at = start;
  for (let row = 0; row < numbers.length; row += ROW) {
    const width = bytes.getUint8(at++);
    const mask = width === 32 ? -1 : (1 << width) - 1;
    for (let i = 0, bit = 0; i < ROW; i++, bit += width) {
      const folded = (bytes.getInt32(at + (bit >> 3), true) >>> (bit & 7)) & mask;
      numbers[row + i] = (folded >>> 1) ^ -(folded & 1);
    }
    at += width;
  }
  return at;
}
