import { georeferenceOf } from '../../core/field/export-options.ts';
import { checkOptions } from '../../core/job/check-spec.ts';
import type { JobOptions } from '../../core/job/kinds.ts';
import { runHeadroom } from '../../jobs/ground/headroom.ts';
import type { Command } from './command.ts';
import { openEngines } from '../engines.ts';
import { checkDistanceFlags, DISTANCE_FLAGS, lengthFlag, parsePlace, planHeader } from './field-job.ts';
import { FIELD_OUTPUT_FLAGS, planFieldFiles, writeLayerFiles } from './field-output.ts';
import { usageError } from '../flags.ts';
import { asPoints, findInputs } from '../files/input-files.ts';
import { createJobContext } from '../job-context.ts';

/** The share of the work that the survey takes. */
const SURVEY_END = 0.25;

export const headroom: Command = {
  summary: 'Write a map of the free height over the ground of a cloud',
  usage: 'FILE... --from X,Y,Z --output FILE [flags]',
  flags: {
    ...FIELD_OUTPUT_FLAGS,
    from: { value: 'X,Y,Z', help: 'A place on or above the ground to map', parse: parsePlace },
    step: lengthFlag('The highest step within that ground (default 0.15 m)'),
    ...DISTANCE_FLAGS,
  },
  async run({ files, options: { output, gzip, from, step, ...given } }, terminal) {
    if (!from) throw usageError('Name a place on the ground, as in --from 12.5,-3,1.8.');
    const options = checkOptions({
      kind: 'headroom',
      field: 'the field',
      from,
      step,
    }) as JobOptions<'headroom'>;
    const distance = checkDistanceFlags(given);
    const inputs = await findInputs(files);
    const outputs = await planFieldFiles({ output, gzip }, inputs);

    const engines = await openEngines({ engine: 'cpu' }, given.threads);
    const survey = createJobContext(engines, asPoints(inputs), terminal, [0, SURVEY_END]);
    const header = await planHeader(distance, survey);
    const source = { ...survey, header, options: distance };
    const map = await runHeadroom(options, source, createJobContext(engines, [], terminal, [SURVEY_END, 1]));
    await writeLayerFiles(map, georeferenceOf(header), outputs, terminal);
  },
};
