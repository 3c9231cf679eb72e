import { BRICK_NODES, FAR, NO_SOURCE, type BrickLayout } from '../core/grid/bricks.ts';

/** `NO_SOURCE` as the engine reads it. Signed words stay small integers in JavaScript engines. */
export const NONE = NO_SOURCE | 0;

export const FAR_BITS = new Int32Array(Float32Array.of(FAR).buffer)[0];

/** A field in memory, laid out as on the device. */
export interface Nodes {
  values: Float32Array<ArrayBuffer>;
  /** The same as whole numbers. */
  bits: Int32Array<ArrayBuffer>;
  sources: Int32Array<ArrayBuffer>;
  /** The site table's words, read as floats for their positions. */
  sites: Float32Array<ArrayBuffer>;
}

/** A field with no node reached. */
export function createNodes({ slots }: BrickLayout): Nodes {
  const bits = new Int32Array(slots * BRICK_NODES).fill(FAR_BITS);
  return {
    values: new Float32Array(bits.buffer),
    bits,
    sources: new Int32Array(slots * BRICK_NODES).fill(NONE),
    sites: new Float32Array(),
  };
}
