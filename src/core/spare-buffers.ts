/** Room for a decoded chunk of a LAZ file. A page of a field, or a batch of sites, takes half. */
export const SPARE_BYTES = 2 ** 21;

const MAX_SPARES = 16;

const spares: ArrayBuffer[] = [];

/** A buffer of at least `SPARE_BYTES`, with any content. Fresh memory takes far longer to touch than to fill. */
export function takeBuffer(bytes: number = SPARE_BYTES): ArrayBuffer {
  return bytes > SPARE_BYTES ? new ArrayBuffer(bytes) : (spares.pop() ?? new ArrayBuffer(SPARE_BYTES));
}

/** Offers a buffer that nothing uses any more to the next `takeBuffer`. */
export function spareBuffer(buffer: ArrayBuffer): void {
  if (buffer.byteLength === SPARE_BYTES && spares.length < MAX_SPARES) spares.push(buffer);
}
