import { checkOptions } from '../../core/job/check-spec.ts';
import type { JobOptions } from '../../core/job/kinds.ts';
import { runTravelTime } from '../../jobs/travel-time/run.ts';
import type { Command } from './command.ts';
import { openEngines } from '../engines.ts';
import { ENGINE_FLAGS, fieldIn, parsePlace } from './field-job.ts';
import { FIELD_OUTPUT_FLAGS, planFieldFiles, writeFieldFiles } from './field-output.ts';
import { parseNumber, usageError } from '../flags.ts';
import { asPoints, findInputs } from '../files/input-files.ts';
import { createJobContext } from '../job-context.ts';

export const travelTime: Command = {
  summary: 'Write the travel times through a NRRD or NPY volume of speeds',
  usage: 'FILE --source X,Y,Z --output FILE [flags]',
  flags: {
    ...FIELD_OUTPUT_FLAGS,
    source: {
      value: 'X,Y,Z',
      help: 'Where a front starts; repeat it for more',
      parse: parsePlace,
      repeats: true,
    },
    sourceRadius: {
      value: 'N',
      help: 'Voxels round a source that start straight (default 2)',
      parse: parseNumber,
    },
    ...ENGINE_FLAGS,
  },
  async run({ files, options: { output, gzip, source, threads, ...given } }, terminal) {
    if (!source) throw usageError('Say where the front starts, as in --source 12.5,-3,1.8.');
    if (files.length > 1) throw usageError('Name one volume of speeds.');
    const options = checkOptions({
      ...given,
      sources: source,
      kind: 'travel-time',
    }) as JobOptions<'travel-time'>;
    const inputs = await findInputs(files);
    const outputs = await planFieldFiles({ output, gzip }, inputs);
    const context = createJobContext(await openEngines(options, threads), asPoints(inputs), terminal);
    await context.attempt(() => runTravelTime(options, context));
    await writeFieldFiles(await fieldIn(context), outputs, context.engine.name, terminal);
  },
};
