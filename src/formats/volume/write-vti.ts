import { volumeOf } from '../../core/grid/grid.ts';
import { georeferenceTexts, rawValues, type Pieces, type PlacedField } from '../bytes/write-values.ts';

const encoder = new TextEncoder();

/** Writes VTK's XML image data, with the values appended raw after their length in bytes. */
export async function* writeVti(field: PlacedField): Pieces {
  yield encoder.encode(headerOf(field));
  yield new Uint8Array(BigUint64Array.of(BigInt(4 * volumeOf(field.grid.size))).buffer);
  yield* rawValues(field);
  yield encoder.encode('\n  </AppendedData>\n</VTKFile>\n');
}

function headerOf(field: PlacedField): string {
  const { size, origin, spacing, axes } = field.grid;
  // The matrix is written by rows, and its columns are the axes.
  const direction = axes
    ? ` Direction="${[0, 1, 2].flatMap((row) => axes.map((axis) => axis[row])).join(' ')}"`
    : '';
  const extent = size.map((nodes) => `0 ${nodes - 1}`).join(' ');
  return [
    '<?xml version="1.0"?>',
    '<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">',
    `  <ImageData WholeExtent="${extent}" Origin="${origin.join(' ')}" Spacing="${spacing.join(' ')}"${direction}>`,
    '    <FieldData>',
    ...georeferenceTexts(field).map(([name, text]) => `      ${stringArray(name, text)}`),
    '    </FieldData>',
    `    <Piece Extent="${extent}">`,
    '      <PointData Scalars="values">',
    '        <DataArray type="Float32" Name="values" format="appended" offset="0"/>',
    '      </PointData>',
    '    </Piece>',
    '  </ImageData>',
    '  <AppendedData encoding="raw">',
    '_',
  ].join('\n');
}

/** VTK spells a string as the numbers of its bytes, up to a zero, so no text can be taken for markup. */
function stringArray(name: string, text: string): string {
  const bytes = encoder.encode(`${text.replaceAll('\0', ' ')}\0`).join(' ');
  return `<Array type="String" Name="${name}" NumberOfTuples="1" format="ascii">${bytes}</Array>`;
}
