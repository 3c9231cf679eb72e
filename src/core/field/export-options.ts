import { checkChoice, invalid } from '../job/check-spec.ts';
import { IsofrontError } from '../errors.ts';
import type { FieldHeader } from './field.ts';

/** The formats that hold a field's values. A format's name is also its file extension. */
export const VOLUME_FORMATS = ['nrrd', 'npy', 'vti', 'tif'] as const;

/**
 * A file format for a field. `tif` is GeoTIFF, for a field one node thick. `json` holds no values: it is the georeference
 * that NPY has no room for.
 */
export type FieldFormat = (typeof VOLUME_FORMATS)[number] | 'json';

/** How a field is written to a file. */
export interface ExportOptions {
  /** Compresses the values inside an NRRD file, which keeps its extension. Default false. */
  gzip?: boolean;
}

/** What a grid's coordinates mean, as far as the input said. */
export type Georeference = Pick<FieldHeader, 'crs' | 'unit' | 'sourceHeightUnit' | 'frame'>;

/** Just the parts of a georeference that are known. */
export function georeferenceOf({ crs, unit, sourceHeightUnit, frame }: Georeference): Georeference {
  return {
    ...(crs && { crs }),
    ...(unit && { unit }),
    ...(sourceHeightUnit && { sourceHeightUnit }),
    ...(frame && { frame }),
  };
}

/** Checks a format and its options, and returns the options as plain data. */
export function checkExport(format: unknown, options: unknown = {}): ExportOptions {
  checkChoice(format, 'format', [...VOLUME_FORMATS, 'json']);
  if (typeof options !== 'object' || options === null)
    throw invalid('options', 'an object such as { gzip: true }', options);
  const { gzip = false, ...others } = options as Record<string, unknown>;
  const [unknown] = Object.keys(others);
  if (unknown !== undefined)
    throw new IsofrontError('invalid-argument', `An export has no option "${unknown}". It has: gzip.`);
  if (typeof gzip !== 'boolean') throw invalid('gzip', 'true or false', gzip);
  if (gzip && format !== 'nrrd')
    throw new IsofrontError('invalid-argument', '`gzip` is for NRRD only. Leave it out, or export NRRD.');
  return { gzip };
}
