import { extname } from 'node:path';
import { checkOptions } from '../../core/job/check-spec.ts';
import { georeferenceOf } from '../../core/field/export-options.ts';
import type { FieldHeader } from '../../core/field/field.ts';
import type { JobOptions, JobReturn } from '../../core/job/kinds.ts';
import type { ShapeFormat } from '../../core/job/protocol.ts';
import { exportShape } from '../../formats/mesh/export-shape.ts';
import { stlOffset } from '../../formats/mesh/write-stl.ts';
import type { Command } from './command.ts';
import { openEngines } from '../engines.ts';
import { checkDistanceFlags, DISTANCE_FLAGS } from './field-job.ts';
import { flagOf, usageError, type Arguments, type Flags } from '../flags.ts';
import { asPoints, findInputs } from '../files/input-files.ts';
import { createJobContext, type CommandContext } from '../job-context.ts';
import { checkOutput, writeOutputs } from '../files/output-files.ts';
import { temporaryStore } from '../files/unpacked-files.ts';

/** Makes a context for the part of the work from `start` to `end`. All have the command's inputs and one store. */
export type ContextFor = (start: number, end: number) => CommandContext;

/** A job that makes a shape from a cloud. */
interface ShapeJob<Kind extends 'route' | 'mesh'> extends Pick<Command, 'summary' | 'usage'> {
  kind: Kind;
  /** The job's own flags, and those of them that must be given. */
  flags: Flags;
  required: string[];
  /** Turns its own flags into the job's options. Default: each is an option. */
  optionsOf?(given: Arguments['options']): object;
  formats: ShapeFormat[];
  run(
    options: JobOptions<Kind>,
    distance: JobOptions<'distance'>,
    contextFor: ContextFor,
  ): Promise<{ shape: JobReturn<Kind>; header: FieldHeader }>;
  /** The line that goes to standard output. */
  describe(shape: JobReturn<Kind>): string;
}

/** A command that makes a shape from a cloud, and writes it. */
export function shapeCommand<Kind extends 'route' | 'mesh'>(job: ShapeJob<Kind>): Command {
  const extensions = job.formats.map((format) => `.${format}`).join(', ');
  return {
    summary: job.summary,
    usage: job.usage,
    flags: {
      output: { short: 'o', value: 'FILE', help: `The file to write or replace: ${extensions}` },
      ...job.flags,
      ...DISTANCE_FLAGS,
    },
    async run({ files, options: { output, ...given } }, terminal) {
      const missing = job.required.find((name) => !(name in given));
      if (missing) throw usageError(`${flagOf(missing)} is required.`);
      const among = (flags: Flags): Arguments['options'] =>
        Object.fromEntries(Object.entries(given).filter(([name]) => name in flags));
      const options = checkOptions({
        ...(job.optionsOf?.(among(job.flags)) ?? among(job.flags)),
        kind: job.kind,
        field: 'the field',
      }) as unknown as JobOptions<Kind>;
      const distance = checkDistanceFlags(among(DISTANCE_FLAGS));
      const format = job.formats.find(
        (each) => typeof output === 'string' && `.${each}` === extname(output).toLowerCase(),
      );
      if (!format) throw usageError(`--output must name a file that ends in one of ${extensions}.`);
      const inputs = await findInputs(files);
      const file = await checkOutput(output as string, inputs);

      const engines = await openEngines('vehicle' in options ? { engine: 'cpu' } : distance, given.threads);
      const scanStore = temporaryStore();
      const { shape, header } = await job.run(options, distance, (start, end) =>
        Object.assign(createJobContext(engines, asPoints(inputs), terminal, [start, end]), { scanStore }),
      );
      await writeOutputs([[file, exportShape(shape, format, georeferenceOf(header))]]);
      const offset = format === 'stl' && 'indices' in shape ? stlOffset(shape) : [];
      if (offset.some((part) => part !== 0))
        terminal.warn(
          `The STL is shifted, because its float32 cannot hold coordinates this far from the origin. Add the offset ${offset.join(' ')} to each vertex, or write PLY, which keeps them.`,
        );
      terminal.say(`wrote ${file.path}, engine ${engines.engine.name}`);
      console.log(job.describe(shape));
    },
  };
}
