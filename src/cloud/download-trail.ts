/** Bytes that a resumed request asks for again, to prove that the answer starts in the right place. */
const TAIL_BYTES = 4096;

/** What is remembered of the bytes that have passed: enough to recognise them, in constant memory. */
export class Trail {
  length = 0;
  /** The last few bytes. */
  tail: Uint8Array = new Uint8Array();
  #low = 1;
  #high = 2;

  add(bytes: Uint8Array): void {
    let [low, high] = [this.#low, this.#high];
    // Byte by byte, so that the hash does not depend on how the network cut the stream into pieces.
    for (let i = 0; i < bytes.length; i++) {
      low = Math.imul(((low << 13) | (low >>> 19)) ^ bytes[i], 0x9e3779b1);
      high = Math.imul(((high << 17) | (high >>> 15)) ^ bytes[i], 0x85ebca6b);
    }
    [this.#low, this.#high] = [low, high];
    this.length += bytes.length;
    this.tail = joined(this.tail, bytes.subarray(-TAIL_BYTES)).subarray(-TAIL_BYTES);
  }

  equals(other: Trail): boolean {
    return this.length === other.length && this.#low === other.#low && this.#high === other.#high;
  }
}

/** A copy of two runs of bytes, one after the other. */
export function joined(first: Uint8Array, second: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(first.length + second.length);
  bytes.set(first);
  bytes.set(second, first.length);
  return bytes;
}
