import { georeferenceOf, type ExportOptions, type FieldFormat } from '../../core/field/export-options.ts';
import { checkDenseSize, denseField } from '../../core/field/reader.ts';
import type { PagedField } from '../../core/field/field.ts';
import { writeField } from './write.ts';

/** A solved field as a file, in pieces. */
export function exportField(
  field: PagedField,
  format: FieldFormat,
  options?: ExportOptions,
): AsyncIterable<Uint8Array<ArrayBuffer>> {
  if (format !== 'json') checkDenseSize(field.header.grid);
  return writeField({ ...denseField(field), ...georeferenceOf(field.header) }, format, options);
}
