function mix(hash: number, word: number): number {
  const mixed = hash ^ Math.imul(word, 0x85ebca6b);
  return Math.imul((mixed << 13) | (mixed >>> 19), 0x9e3779b1);
}

/** A 32-bit hash that any change of one word alters. Two lanes let the processor overlap the multiplications. */
export function checksumOf(given: Uint8Array): number {
  const bytes = given.byteOffset % 4 === 0 ? given : given.slice();
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, (bytes.length >>> 3) * 2);
  let even = bytes.length | 0;
  let odd = 1;
  for (let i = 0; i < words.length; i += 2) {
    even = mix(even, words[i]);
    odd = mix(odd, words[i + 1]);
  }
  return bytes.subarray(words.byteLength).reduce(mix, mix(mix(0, even), odd)) >>> 0;
}

/** The part of a `Blob` that the core can name. */
export interface BlobLike {
  readonly size: number;
  arrayBuffer(): Promise<ArrayBuffer>;
  slice(start: number, end: number): BlobLike;
  stream(): unknown;
}

/** Bytes that are ready to be stored. */
export interface CheckedBytes {
  bytes: ArrayBuffer | BlobLike;
  checksum: number;
}

export function sizeOf({ bytes }: CheckedBytes): number {
  return bytes instanceof ArrayBuffer ? bytes.byteLength : bytes.size;
}
