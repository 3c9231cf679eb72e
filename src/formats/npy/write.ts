import { rawValues, type Pieces, type PlacedField } from '../bytes/write-values.ts';

/** The magic string, and version 1.0. */
const MAGIC = Uint8Array.from('\x93NUMPY\x01\x00', (character) => character.charCodeAt(0));
const PREFIX_BYTES = MAGIC.length + 2;

/** The values start on a multiple of this, so that the file can be mapped into memory. */
const ALIGNMENT = 64;

/** Writes a NumPy array in C order, which is indexed `[z, y, x]` (see `numpy.lib.format`). */
export async function* writeNpy(field: PlacedField): Pieces {
  const shape = field.grid.size.toReversed().join(', ');
  const dictionary = `{'descr': '<f4', 'fortran_order': False, 'shape': (${shape}), }`;
  const header = new Uint8Array(ALIGNMENT * Math.ceil((PREFIX_BYTES + dictionary.length + 1) / ALIGNMENT));
  const length = header.length - PREFIX_BYTES;
  header.set(MAGIC);
  new DataView(header.buffer).setUint16(MAGIC.length, length, true);
  header.set(new TextEncoder().encode(`${dictionary.padEnd(length - 1)}\n`), PREFIX_BYTES);
  yield header;
  yield* rawValues(field);
}
