import { checkExport, type ExportOptions, type FieldFormat } from '../../core/field/export-options.ts';
import { writeJson } from './write-json.ts';
import { writeNpy } from '../npy/write.ts';
import { writeNrrd } from '../nrrd/write.ts';
import type { Pieces, PlacedField } from '../bytes/write-values.ts';
import { writeTiff } from '../tiff/write.ts';
import { writeVti } from './write-vti.ts';

const WRITERS: Record<FieldFormat, (field: PlacedField, options: ExportOptions) => Pieces> = {
  nrrd: writeNrrd,
  npy: writeNpy,
  vti: writeVti,
  tif: writeTiff,
  json: writeJson,
};

/** A field as a file, in pieces that are the caller's to keep. */
export function writeField(field: PlacedField, format: FieldFormat, options?: ExportOptions): Pieces {
  const checked = checkExport(format, options);
  return WRITERS[format](field, checked);
}
