import {
  georeferenceOf,
  type ExportOptions,
  type FieldFormat,
  type Georeference,
} from '../../core/field/export-options.ts';
import { checkDenseSize, denseField } from '../../core/field/reader.ts';
import type { PagedField } from '../../core/field/field.ts';
import { checkLayer, denseLayer } from '../../core/field/layer.ts';
import type { Volume } from '../../core/field/volume.ts';
import type { Grid } from '../../core/grid/grid.ts';
import type { Pieces } from '../bytes/write-values.ts';
import { writeField } from './write.ts';

/** Refuses a grid that a format cannot hold. */
export function checkGridFor(format: FieldFormat, grid: Grid): void {
  if (format === 'tif') checkLayer(grid);
  if (format !== 'json') checkDenseSize(grid);
}

/** A solved field as a file, in pieces. */
export function exportField(field: PagedField, format: FieldFormat, options?: ExportOptions): Pieces {
  checkGridFor(format, field.header.grid);
  return writeField({ ...denseField(field), ...georeferenceOf(field.header) }, format, options);
}

/** A map as a file, in pieces. */
export function exportLayer(
  layer: Volume,
  georeference: Georeference,
  format: FieldFormat,
  options?: ExportOptions,
): Pieces {
  return writeField({ ...denseLayer(layer), ...georeference }, format, options);
}
