import type { Box, Grid } from './grid.ts';

/**
 * What a field's nodes mean. A node holds its distance to the points in voxels, and reads as
 * `min(value * scale - radius, band)` in the input's units.
 */
export interface FieldHeader {
  grid: Grid;
  /** Input units per voxel. */
  scale: number;
  radius: number;
  /** `Infinity` for a dense field. */
  band: number;
  /** The box round the points that were used. */
  extent: Box;
  hasColor: boolean;
  crs?: string;
  unit?: string;
}

/** The nodes of one page of bricks. */
export interface FieldPage {
  index: number;
  values: Float32Array<ArrayBuffer>;
  /** For each node, the site that its value came from, or `NO_SOURCE`. */
  sources: Uint32Array<ArrayBuffer>;
}

/** A field's dense values, in pieces, for the writers of file formats. */
export interface DenseField {
  readonly grid: Grid;
  readonly crs?: string;
  readonly unit?: string;
  /** All values in the input's units, x fastest, a few z layers at a time. Each piece is the reader's to keep. */
  slabs(): AsyncIterable<Float32Array<ArrayBuffer>>;
}
