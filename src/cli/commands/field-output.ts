import { extname } from 'node:path';
import {
  checkExport,
  VOLUME_FORMATS,
  type ExportOptions,
  type FieldFormat,
} from '../../core/field/export-options.ts';
import type { PagedField } from '../../core/field/field.ts';
import type { EngineName } from '../../core/job/job.ts';
import { exportField } from '../../formats/volume/export-field.ts';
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
  terminal.say(`${describeFieldFiles(field, files)}, engine ${engine}`);
}

/** What was written, for the last message. */
function describeFieldFiles({ header }: PagedField, files: FieldFile[]): string {
  const { size, spacing } = header.grid;
  const apart = [[...new Set(spacing.map((step) => Number(step.toPrecision(4))))].join(', '), header.unit]
    .filter(Boolean)
    .join(' ');
  return `wrote ${files.map(({ path }) => path).join(' and ')}: ${size.join(' x ')} nodes, spacing ${apart}`;
}
