import { extname } from 'node:path';
import {
  checkExport,
  VOLUME_FORMATS,
  type ExportOptions,
  type FieldFormat,
  type Georeference,
} from '../../core/field/export-options.ts';
import type { PagedField } from '../../core/field/field.ts';
import type { Volume } from '../../core/field/volume.ts';
import type { Grid } from '../../core/grid/grid.ts';
import type { EngineName } from '../../core/job/job.ts';
import { mapSystemOf } from '../../formats/points/map-system.ts';
import { exportField, exportLayer } from '../../formats/volume/export-field.ts';
import { usageError, type Arguments, type Flags } from '../flags.ts';
import type { InputFile } from '../files/input-files.ts';
import { JOB_END } from '../job-context.ts';
import { checkOutput, writeOutputs, type OutputFile } from '../files/output-files.ts';
import type { Terminal } from '../terminal.ts';

const EXTENSIONS = VOLUME_FORMATS.map((format) => `.${format}`).join(', ');

/** The flags of every command whose result is a field. */
export const FIELD_OUTPUT_FLAGS = {
  output: { short: 'o', value: 'FILE', help: `The file to write or replace: ${EXTENSIONS}` },
  gzip: { help: 'Compress the values in an NRRD file' },
} satisfies Flags;

/** One of the files that a field is written to. */
interface FieldFile extends OutputFile {
  format: FieldFormat;
  options?: ExportOptions;
}

/** The files that the flags ask for, all checked. NPY gets its georeference beside it. */
export async function planFieldFiles(
  { output, gzip }: Arguments['options'],
  inputs: InputFile[],
): Promise<FieldFile[]> {
  if (typeof output !== 'string') throw usageError('Name the file to write, as in --output field.nrrd.');
  const format = VOLUME_FORMATS.find((each) => `.${each}` === extname(output).toLowerCase());
  if (!format) {
    const hint = /\.gz$/i.test(output) ? ' For compression, write .nrrd with --gzip.' : '';
    throw usageError(`--output must end in one of ${EXTENSIONS}, and "${output}" does not.${hint}`);
  }
  const options = checkExport(format, { gzip });
  const files: FieldFile[] = [{ ...(await checkOutput(output, inputs)), format, options }];
  if (format === 'npy') files.push({ ...(await checkOutput(`${output}.json`, inputs)), format: 'json' });
  return files;
}

/** Writes a field, and says so. */
export async function writeFieldFiles(
  field: PagedField,
  files: FieldFile[],
  engine: EngineName,
  terminal: Terminal,
): Promise<void> {
  let pages = 0;
  const watched: PagedField = {
    ...field,
    readPage(index) {
      terminal.progress('write', JOB_END + (1 - JOB_END) * Math.min(1, ++pages / field.layout.pages));
      return field.readPage(index);
    },
  };
  await writeOutputs(files.map((file) => [file, exportField(watched, file.format, file.options)]));
  warnIfUnplaced(field.header, files, terminal);
  terminal.say(`${describeFieldFiles(field.header.grid, field.header, files)}, engine ${engine}`);
}

/** Writes a map, and says so. */
export async function writeLayerFiles(
  layer: Volume,
  georeference: Georeference,
  files: FieldFile[],
  terminal: Terminal,
): Promise<void> {
  await writeOutputs(
    files.map((file) => [file, exportLayer(layer, georeference, file.format, file.options)]),
  );
  warnIfUnplaced(georeference, files, terminal);
  terminal.say(describeFieldFiles(layer.grid, georeference, files));
}

function warnIfUnplaced(georeference: Georeference, [{ format }]: FieldFile[], terminal: Terminal): void {
  if (format !== 'tif' || !georeference.crs || mapSystemOf(georeference).type !== 'local') return;
  terminal.warn(
    "The input's CRS does not place x and y on a map, or GeoTIFF cannot hold it, so the file has local coordinates. Its metadata has that CRS as text. Assign one in your GIS.",
  );
}

/** What was written, for the last message. */
function describeFieldFiles({ size, spacing }: Grid, { unit }: Georeference, files: FieldFile[]): string {
  const apart = [[...new Set(spacing.map((step) => Number(step.toPrecision(4))))].join(', '), unit]
    .filter(Boolean)
    .join(' ');
  return `wrote ${files.map(({ path }) => path).join(' and ')}: ${size.join(' x ')} nodes, spacing ${apart}`;
}
