import { BLOCK, BRICK_EDGE, BRICK_NODES, FAR, PAGE_BRICKS, VOID_SLOT } from '../grid/bricks.ts';
import { IsofrontError } from '../errors.ts';
import { readPages, type DenseField, type FieldHeader, type PagedField } from './field.ts';
import { indexOf, volumeOf, type Grid } from '../grid/grid.ts';

/** The most nodes that are handed over at once: 2 GB, under the largest array that browsers allocate. */
export const MAX_DENSE_NODES = 500_000_000;

/** Positions that are sampled together. */
const SAMPLE_BATCH = 2 ** 18;

/** Z layers in one block of the slot order, so that a slab reads its pages once. */
const SLAB_LAYERS = BLOCK[2] * BRICK_EDGE;

function inUnits(value: number, { scale, radius, band }: FieldHeader): number {
  return value >= FAR ? band : Math.min(value * scale - radius, band);
}

/** Refuses a grid whose dense values would not fit in memory. */
export function checkDenseSize({ size }: Grid): void {
  if (volumeOf(size) <= MAX_DENSE_NODES) return;
  throw new IsofrontError(
    'result-too-large',
    `All ${size.join(' × ')} nodes would take ${(volumeOf(size) * 4e-9).toFixed(1)} GB, and the limit is ` +
      `${MAX_DENSE_NODES * 4e-9} GB. Sample the field where you need it, or solve again with bounds or a lower resolution.`,
  );
}

/** Groups items by the page that each needs, and visits them while that page is in memory. */
async function forEachByPage(
  field: PagedField,
  slots: Uint32Array,
  visit: (item: number, values: Float32Array, brickStart: number) => void,
): Promise<void> {
  const lastOnPage = new Int32Array(field.layout.pages).fill(-1);
  const previous = new Int32Array(slots.length);
  slots.forEach((slot, item) => {
    if (slot === VOID_SLOT) return;
    const page = Math.floor(slot / PAGE_BRICKS);
    previous[item] = lastOnPage[page];
    lastOnPage[page] = item;
  });
  const wanted = [...lastOnPage.keys()].filter((page) => lastOnPage[page] >= 0);
  for await (const { index, values } of readPages(field, wanted)) {
    for (let item = lastOnPage[index]; item >= 0; item = previous[item]) {
      visit(item, values, (slots[item] % PAGE_BRICKS) * BRICK_NODES);
    }
  }
}

/** Writes the z layers from `z0`, a whole number of bricks, until `slab` is full. */
async function readSlab(field: PagedField, z0: number, slab: Float32Array): Promise<void> {
  const { header, layout } = field;
  const [nx, ny] = header.grid.size;
  const [bx, by] = layout.size;
  const layers = slab.length / (nx * ny);
  const slots = layout.table.subarray(
    (z0 / BRICK_EDGE) * bx * by,
    Math.ceil((z0 + layers) / BRICK_EDGE) * bx * by,
  );
  if (slots.includes(VOID_SLOT)) slab.fill(header.band);
  await forEachByPage(field, slots, (brick, values, start) => {
    const left = (brick % bx) * BRICK_EDGE;
    const front = (Math.floor(brick / bx) % by) * BRICK_EDGE;
    const bottom = Math.floor(brick / (bx * by)) * BRICK_EDGE;
    const width = Math.min(BRICK_EDGE, nx - left);
    for (let z = 0; z < Math.min(BRICK_EDGE, layers - bottom); z++)
      for (let y = 0; y < Math.min(BRICK_EDGE, ny - front); y++) {
        const from = start + BRICK_EDGE * (y + BRICK_EDGE * z);
        const to = left + nx * (front + y + ny * (bottom + z));
        for (let x = 0; x < width; x++) slab[to + x] = inUnits(values[from + x], header);
      }
  });
}

/** A field as the writers of file formats take it. */
export function denseField(field: PagedField): DenseField {
  const { grid, crs, unit, space } = field.header;
  const [nx, ny, nz] = grid.size;
  async function* slabs(): AsyncGenerator<Float32Array<ArrayBuffer>> {
    for (let z = 0; z < nz; z += SLAB_LAYERS) {
      const slab = new Float32Array(nx * ny * Math.min(SLAB_LAYERS, nz - z));
      await readSlab(field, z, slab);
      yield slab;
    }
  }
  return { grid, crs, unit, space, slabs };
}

/** All values in the input's units, x fastest. */
export async function denseValues(field: PagedField): Promise<Float32Array<ArrayBuffer>> {
  checkDenseSize(field.header.grid);
  const [nx, ny, nz] = field.header.grid.size;
  const values = new Float32Array(nx * ny * nz);
  for (let z = 0; z < nz; z += SLAB_LAYERS) {
    await readSlab(field, z, values.subarray(nx * ny * z, nx * ny * (z + SLAB_LAYERS)));
  }
  return values;
}

/** Trilinear values at x, y, z triples in the input's coordinates; NaN outside the grid. */
export async function sampleField(field: PagedField, xyz: Float64Array): Promise<Float32Array<ArrayBuffer>> {
  const samples = new Float32Array(xyz.length / 3);
  for (let first = 0; first < samples.length; first += SAMPLE_BATCH) {
    samples.set(await sampleBatch(field, xyz.subarray(3 * first, 3 * (first + SAMPLE_BATCH))), first);
  }
  return samples;
}

async function sampleBatch(field: PagedField, xyz: Float64Array): Promise<Float64Array> {
  const { header, layout } = field;
  const sums = new Float64Array(xyz.length / 3);
  // One entry for each corner of each cell.
  const slots = new Uint32Array(8 * sums.length);
  const nodes = new Uint16Array(slots.length);
  const weights = new Float64Array(slots.length);
  for (let sample = 0; sample < sums.length; sample++) {
    const index = indexOf(header.grid, xyz.subarray(3 * sample, 3 * sample + 3));
    if (!index) {
      sums[sample] = NaN;
      continue;
    }
    for (let corner = 0; corner < 8; corner++) {
      let [weight, brick, node] = [1, 0, 0];
      for (let axis = 2; axis >= 0; axis--) {
        const step = (corner >> axis) & 1;
        const cell = Math.floor(index[axis]);
        weight *= step ? index[axis] - cell : 1 - (index[axis] - cell);
        brick = brick * layout.size[axis] + Math.floor((cell + step) / BRICK_EDGE);
        node = node * BRICK_EDGE + ((cell + step) % BRICK_EDGE);
      }
      // A corner without weight may be past the grid, or infinite.
      if (weight === 0) continue;
      const entry = 8 * sample + corner;
      slots[entry] = layout.table[brick];
      nodes[entry] = node;
      weights[entry] = weight;
      if (slots[entry] === VOID_SLOT) sums[sample] += weight * header.band;
    }
  }
  await forEachByPage(field, slots, (entry, values, start) => {
    sums[entry >> 3] += weights[entry] * inUnits(values[start + nodes[entry]], header);
  });
  return sums;
}
