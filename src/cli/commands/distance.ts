import { checkGridFor } from '../../formats/volume/export-field.ts';
import type { Command } from './command.ts';
import { openEngines } from '../engines.ts';
import { checkDistanceFlags, DISTANCE_FLAGS, solveDistance } from './field-job.ts';
import { FIELD_OUTPUT_FLAGS, planFieldFiles, writeFieldFiles } from './field-output.ts';
import { asPoints, findInputs } from '../files/input-files.ts';
import { createJobContext } from '../job-context.ts';

export const distance: Command = {
  summary: 'Write the distance field of a point cloud',
  usage: 'FILE... --output FILE [flags]',
  flags: { ...FIELD_OUTPUT_FLAGS, ...DISTANCE_FLAGS },
  async run({ files, options: { output, gzip, ...given } }, terminal) {
    const options = checkDistanceFlags(given);
    const inputs = await findInputs(files);
    const outputs = await planFieldFiles({ output, gzip }, inputs);
    const context = createJobContext(await openEngines(options, given.threads), asPoints(inputs), terminal);
    context.checkGrid = (grid): void => checkGridFor(outputs[0].format, grid);
    await writeFieldFiles(await solveDistance(options, context), outputs, context.engine.name, terminal);
  },
};
