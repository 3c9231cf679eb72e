import { checkOptions } from '../core/check-spec.ts';
import type { Box } from '../core/grid.ts';
import type { JobOptions } from '../core/job-kinds.ts';
import { runDistance } from '../jobs/distance.ts';
import { COLUMNS_FLAG } from './columns-flag.ts';
import type { Command } from './command.ts';
import { openEngine } from './engines.ts';
import { describeFieldFiles, FIELD_OUTPUT_FLAGS, planFieldFiles, writeFieldFiles } from './field-output.ts';
import { parseNumber, usageError, type Flag } from './flags.ts';
import { asPoints, findInputs } from './input-files.ts';
import { createJobContext, JOB_END } from './job-context.ts';

type Options = JobOptions<'distance'>;

function parseBox(text: string, flag: string): Box {
  const parts = text.split(',');
  if (parts.length !== 6)
    throw usageError(`${flag} takes six numbers with commas between, as in 0,0,-5,80,60,20, not "${text}".`);
  const [x0, y0, z0, x1, y1, z1] = parts.map((part) => parseNumber(part, flag));
  return { min: [x0, y0, z0], max: [x1, y1, z1] };
}

function length(help: string): Flag {
  return { value: 'LENGTH', help, parse: parseNumber };
}

/** The type asks for a flag whenever the job gains an option. `name` is only for lists of jobs. */
const JOB_FLAGS: Record<Exclude<keyof Options, 'kind' | 'name'>, Flag> = {
  resolution: { value: 'N', help: 'Nodes along the longest axis (default 256)', parse: parseNumber },
  voxelSize: length("Node spacing instead; lengths are in the input's units"),
  padding: length('Space round the cloud (default: a tenth of it, or the band)'),
  bounds: { value: 'X,Y,Z,X,Y,Z', help: 'Cover only this box: lowest corner, then highest', parse: parseBox },
  band: length('Solve only this far from the points'),
  radius: length('Points are spheres, with a negative field inside'),
  update: { value: 'NAME', help: 'nearest-point (default) or godunov' },
  columns: COLUMNS_FLAG,
  engine: { value: 'NAME', help: 'auto (default), cpu or webgpu' },
};

export const distance: Command = {
  summary: 'Write the distance field of a point cloud',
  usage: 'FILE... --output FILE [flags]',
  flags: { ...FIELD_OUTPUT_FLAGS, ...JOB_FLAGS },
  async run({ files, options: { output, gzip, ...given } }, terminal) {
    const options = checkOptions({ ...given, kind: 'distance' }) as Options;
    const inputs = await findInputs(files);
    const outputs = await planFieldFiles({ output, gzip }, inputs);
    const context = createJobContext(await openEngine(options.engine), asPoints(inputs), terminal);
    await runDistance(options, context);
    const field = (await context.checkpoints.load())!;
    await writeFieldFiles(field, outputs, (share) =>
      terminal.progress('write', JOB_END + (1 - JOB_END) * share),
    );
    terminal.say(`${describeFieldFiles(field, outputs)}, engine ${context.engine.name}`);
  },
};
