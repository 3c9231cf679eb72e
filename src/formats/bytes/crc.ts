/** Continues a checksum over more bytes. `before` is the checksum so far, 0 at the start. */
type Crc = (bytes: Uint8Array, before?: number) => number;

/** A reflected 32-bit CRC with this reversed polynomial. It takes four bytes a step. */
export function crcOf(polynomial: number): Crc {
  const table = new Int32Array(1024);
  for (let byte = 0; byte < 256; byte++) {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? polynomial : 0);
    table[byte] = crc;
  }
  for (let at = 256; at < 1024; at++) table[at] = (table[at - 256] >>> 8) ^ table[table[at - 256] & 255];
  return (bytes: Uint8Array, before: number = 0): number => {
    let crc = ~before;
    let at = 0;
    for (; at + 4 <= bytes.length; at += 4)
      crc =
        table[768 + ((crc ^ bytes[at]) & 255)] ^
        table[512 + (((crc >>> 8) ^ bytes[at + 1]) & 255)] ^
        table[256 + (((crc >>> 16) ^ bytes[at + 2]) & 255)] ^
        table[(crc >>> 24) ^ bytes[at + 3]];
    for (; at < bytes.length; at++) crc = (crc >>> 8) ^ table[(crc ^ bytes[at]) & 255];
    return ~crc >>> 0;
  };
}
