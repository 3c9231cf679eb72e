import { FAR, NO_SOURCE, PAGE_NODES, type BrickLayout } from '../grid/bricks.ts';
import type { Box, Grid } from '../grid/grid.ts';
import type { LocalFrame } from '../grid/local-frame.ts';

/**
 * How a node follows from its neighbours. `nearest-point` adopts a neighbour's nearest point when that is
 * closer, and stores the true distance to it. `godunov` is the first-order upwind scheme for the eikonal
 * equation.
 */
export type LocalUpdate = 'nearest-point' | 'godunov';

/** `speed` is `godunov` for travel times. Each node's source word then holds its slowness, or `NO_SOURCE` in a wall. */
export type FieldUpdate = LocalUpdate | 'exact' | 'speed';

/** Whether each value is the distance to the node's own site. */
export function measuresToSites({ update }: FieldHeader): boolean {
  return update === 'nearest-point' || update === 'exact';
}

/**
 * What a field's nodes mean. A node holds its distance to the points in voxels, or its time, and reads as
 * `min(value * scale - radius, band)` in the input's units.
 */
export interface FieldHeader {
  grid: Grid;
  update: FieldUpdate;
  /** Input units per voxel. For travel times, the time of the shortest step at the typical speed. */
  scale: number;
  radius: number;
  /** `Infinity` for a dense field. */
  band: number;
  /** The box round the points that were used. */
  extent: Box;
  hasColor: boolean;
  crs?: string;
  unit?: string;
  /** Set when the input's heights were converted to `unit`: the unit that they had. */
  sourceHeightUnit?: string;
  /** The space that a volume's NRRD file names. */
  space?: string;
  /** Set when the cloud was in degrees. `crs` then describes this frame. */
  frame?: LocalFrame;
}

/** The nodes of one page of bricks. */
export interface FieldPage {
  index: number;
  values: Float32Array<ArrayBuffer>;
  /** For each node, the site that its value came from, or `NO_SOURCE`. */
  sources: Uint32Array<ArrayBuffer>;
}

/** A page that nothing has reached. */
export function blankPage(index: number): FieldPage {
  const values = new Float32Array(PAGE_NODES).fill(FAR);
  return { index, values, sources: new Uint32Array(PAGE_NODES).fill(NO_SOURCE) };
}

/** A page whose arrays are the two halves of a buffer. */
export function pageIn(buffer: ArrayBuffer, index: number): FieldPage {
  return {
    index,
    values: new Float32Array(buffer, 0, PAGE_NODES),
    sources: new Uint32Array(buffer, 4 * PAGE_NODES, PAGE_NODES),
  };
}

/** A field whose pages are read on demand. */
export interface PagedField {
  readonly header: FieldHeader;
  readonly layout: BrickLayout;
  /** The points that won a node; see `SITE_WORDS`. */
  readSites(): Promise<Uint32Array<ArrayBuffer>>;
  /** Readers do not change the pages. Several reads may be under way at once. */
  readPage(index: number): Promise<FieldPage>;
}

const PAGES_AHEAD = 8;

/** Reads pages in order, with a few reads under way to hide the latency of storage. */
export async function* readPages(field: PagedField, indices: readonly number[]): AsyncGenerator<FieldPage> {
  for (let first = 0; first < indices.length; first += PAGES_AHEAD) {
    yield* await Promise.all(indices.slice(first, first + PAGES_AHEAD).map((index) => field.readPage(index)));
  }
}

/** A field's dense values, in pieces, for the writers of file formats. */
export interface DenseField {
  readonly grid: Grid;
  readonly crs?: string;
  readonly unit?: string;
  readonly space?: string;
  /** All values in the input's units, x fastest, a few z layers at a time. Each piece is the reader's to keep. */
  slabs(): AsyncIterable<Float32Array<ArrayBuffer>>;
}
