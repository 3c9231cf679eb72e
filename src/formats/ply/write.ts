import type { Georeference } from '../../core/field/export-options.ts';
import type { MeshData } from '../../core/mesh/mesh.ts';
import { records, type MeshPieces } from '../mesh/parts.ts';
import { georeferenceTexts } from '../bytes/write-values.ts';

const encoder = new TextEncoder();

/** Readers keep a header's line in a buffer of fixed size, which a CRS can exceed. */
const COMMENT_PART = /.{1,200}/g;

/** Percent-encodes all but printable ASCII, and the one word that a reader may search the header for. */
function escaped(text: string): string {
  const encode = (found: string): string =>
    Array.from(encoder.encode(found), (byte) => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`).join(
      '',
    );
  return text.replace(/[^ -$&-~]+|(?<=end)_(?=header)/g, encode);
}

/** Writes binary PLY with float64 coordinates. */
export function* writePly({ positions, indices, colors }: MeshData, georeference: Georeference): MeshPieces {
  const header = [
    'ply',
    'format binary_little_endian 1.0',
    ...georeferenceTexts(georeference).flatMap(([name, text]) =>
      Array.from(escaped(text).matchAll(COMMENT_PART), ([part]) => `comment ${name} ${part}`),
    ),
    `element vertex ${positions.length / 3}`,
    ...['x', 'y', 'z'].map((name) => `property double ${name}`),
    ...(colors ? ['red', 'green', 'blue'] : []).map((name) => `property uchar ${name}`),
    `element face ${indices.length / 3}`,
    'property list uchar int vertex_indices',
    'end_header\n',
  ];
  yield encoder.encode(header.join('\n'));
  yield* records(positions.length / 3, colors ? 27 : 24, (view, at, vertex) => {
    for (let part = 0; part < 3; part++) {
      view.setFloat64(at + 8 * part, positions[3 * vertex + part], true);
      if (colors) view.setUint8(at + 24 + part, colors[3 * vertex + part]);
    }
  });
  yield* records(indices.length / 3, 13, (view, at, triangle) => {
    view.setUint8(at, 3);
    for (let corner = 0; corner < 3; corner++)
      view.setInt32(at + 1 + 4 * corner, indices[3 * triangle + corner], true);
  });
}
