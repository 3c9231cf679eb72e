import { checkLayer } from '../../core/field/layer.ts';
import type { Grid } from '../../core/grid/grid.ts';
import { georeferenceTexts, type Pieces, type PlacedField } from '../bytes/write-values.ts';
import { asciiOf, writeDirectory, type TiffField } from './directory.ts';
import { crsFields } from './write-crs.ts';

const TAG = {
  width: 256,
  length: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  stripOffsets: 273,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripByteCounts: 279,
  planarConfiguration: 284,
  sampleFormat: 339,
  pixelScale: 33550,
  tiepoint: 33922,
  transformation: 34264,
  gdalMetadata: 42112,
  gdalNoData: 42113,
};
const [UNCOMPRESSED, BLACK_IS_ZERO, CHUNKY, FLOATING_POINT] = [1, 1, 1, 3];

const STRIP_PIXELS = 2 ** 16;

/** How an image lies on a grid. */
interface Placement {
  /** Whether its columns, and its rows, run against the grid's. */
  isReversed: [boolean, boolean];
  fields: TiffField[];
}

/** Columns run east and rows south, as nearly as the grid allows. Each node is the centre of its pixel. */
function placementOf({ size, origin, spacing, axes }: Grid): Placement {
  const steps = [0, 1].map((i) => [0, 1].map((axis) => spacing[i] * (axes?.[i][axis] ?? Number(axis === i))));
  const isReversed: Placement['isReversed'] = [steps[0][0] < 0, steps[1][1] > 0];
  const [across, down] = steps.map((step, i) => step.map((part) => (isReversed[i] ? -part : part)));
  const [i, j] = isReversed.map((reversed, axis) => (reversed ? size[axis] - 0.5 : -0.5));
  const [x, y] = [0, 1].map((axis) => origin[axis] + i * steps[0][axis] + j * steps[1][axis]);
  if (across[1] === 0 && down[0] === 0) {
    const scale: TiffField = [TAG.pixelScale, Float64Array.of(across[0], -down[1], 0)];
    return { isReversed, fields: [scale, [TAG.tiepoint, Float64Array.of(0, 0, 0, x, y, 0)]] };
  }
  const matrix = [
    [across[0], down[0], 0, x],
    [across[1], down[1], 0, y],
    [0, 0, 0, 0],
    [0, 0, 0, 1],
  ];
  return { isReversed, fields: [[TAG.transformation, Float64Array.from(matrix.flat())]] };
}

function escapeXml(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

/** The georeference in full, and the height of the layer. GDAL unescapes each value twice. */
function metadataOf(field: PlacedField): string {
  const items = [...georeferenceTexts(field), ['z', String(field.grid.origin[2])]].map(
    ([name, text]) => `<Item name="${name}">${escapeXml(escapeXml(asciiOf(text)))}</Item>`,
  );
  return `<GDALMetadata>${items.join('')}</GDALMetadata>`;
}

/** Writes a field one node thick as a GeoTIFF (OGC 19-008) of float32 strips, in which NaN is no data. */
export async function* writeTiff(field: PlacedField): Pieces {
  checkLayer(field.grid);
  const [width, length] = field.grid.size;
  const { isReversed, fields: placement } = placementOf(field.grid);
  const stripRows = Math.min(length, Math.ceil(STRIP_PIXELS / width));
  const rowsIn = (strip: number): number => Math.min(stripRows, length - strip * stripRows);
  const offsets = new Uint32Array(Math.ceil(length / stripRows));
  const fields: TiffField[] = [
    [TAG.width, Uint32Array.of(width)],
    [TAG.length, Uint32Array.of(length)],
    [TAG.bitsPerSample, Uint16Array.of(32)],
    [TAG.compression, Uint16Array.of(UNCOMPRESSED)],
    [TAG.photometric, Uint16Array.of(BLACK_IS_ZERO)],
    [TAG.stripOffsets, offsets],
    [TAG.samplesPerPixel, Uint16Array.of(1)],
    [TAG.rowsPerStrip, Uint32Array.of(stripRows)],
    [TAG.stripByteCounts, offsets.map((_, strip) => 4 * width * rowsIn(strip))],
    [TAG.planarConfiguration, Uint16Array.of(CHUNKY)],
    [TAG.sampleFormat, Uint16Array.of(FLOATING_POINT)],
    [TAG.gdalMetadata, metadataOf(field)],
    [TAG.gdalNoData, 'nan'],
    ...placement,
    ...crsFields(field),
  ];
  // The strips follow the directory, whose length does not depend on where they lie.
  const start = writeDirectory(fields).length;
  offsets.set(offsets.map((_, strip) => start + 4 * width * stripRows * strip));
  yield writeDirectory(fields);

  // One layer is one slab.
  for await (const values of field.slabs())
    for (let strip = 0; strip < offsets.length; strip++) {
      const pixels = new Float32Array(width * rowsIn(strip));
      for (let row = 0; row < rowsIn(strip); row++) {
        const j = isReversed[1] ? length - 1 - strip * stripRows - row : strip * stripRows + row;
        const nodes = values.subarray(width * j, width * (j + 1));
        pixels.set(isReversed[0] ? nodes.toReversed() : nodes, width * row);
      }
      yield new Uint8Array(pixels.buffer);
    }
}
