import { checkDenseSize, denseField } from '../core/field-reader.ts';
import type { PagedField } from '../core/field.ts';
import type { FieldFormat } from '../core/protocol.ts';
import { writeField } from '../formats/write-field.ts';

/** A solved field as a file, in pieces. */
export function exportField(field: PagedField, format: FieldFormat): AsyncIterable<Uint8Array<ArrayBuffer>> {
  checkDenseSize(field.header.grid);
  return writeField(denseField(field), format);
}
