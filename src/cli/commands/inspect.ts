import { checkPointOptions } from '../../core/job/check-spec.ts';
import type { CloudInfo } from '../../core/cloud.ts';
import { perAxis, type Vec3 } from '../../core/grid/grid.ts';
import { inspectPoints } from '../../cloud/inspect.ts';
import { temporaryStore } from '../files/unpacked-files.ts';
import { openThreads } from '../threads.ts';
import { ENGINE_FLAGS, POINT_FLAGS } from './field-job.ts';
import type { Command } from './command.ts';
import { asPoints, findInputs, loadLazWasm } from '../files/input-files.ts';
import { printable, printableJson } from '../terminal.ts';

/** Twelve digits keep a hundredth of a millimetre of a map coordinate, and hide float64's rounding. */
function triple(numbers: Vec3, digits: number = 12): string {
  return numbers.map((number) => Number(number.toPrecision(digits))).join(' ');
}

function describe({
  format,
  points,
  min,
  max,
  centroid,
  meanColor,
  crs,
  unit,
  heightUnit,
  crop,
  classes,
}: CloudInfo): string {
  const facts = {
    format,
    points: String(points),
    min: triple(min),
    max: triple(max),
    size: triple(
      perAxis((axis) => max[axis] - min[axis]),
      7,
    ),
    centroid: triple(centroid),
    colour: meanColor ? `mean ${triple(meanColor, 4)}` : 'none',
    ...(classes && {
      classes: Object.entries(classes)
        .map(([id, count]) => `${id}: ${count}`)
        .join(', '),
    }),
    unit: unit ?? 'not stated',
    ...(heightUnit && { 'z unit': heightUnit }),
    crs: crs ?? 'not stated',
    ...(crop && { crop: `--bounds ${[...crop.min, ...crop.max].join(',')}` }),
  };
  return Object.entries(facts)
    .map(([name, text]) => `${name.padEnd(9)} ${printable(text)}`)
    .join('\n');
}

export const inspect: Command = {
  summary: 'Show the count, bounds, colour and CRS of a point cloud',
  usage: 'FILE... [flags]',
  flags: {
    json: { help: 'Print the facts as JSON, in full precision' },
    ...POINT_FLAGS,
    threads: ENGINE_FLAGS.threads,
  },
  async run({ files, options }, terminal) {
    const [given, threads] = [checkPointOptions(options), openThreads(options.threads)];
    const info = await inspectPoints(asPoints(await findInputs(files)), {
      ...given,
      threads,
      store: temporaryStore(),
      loadLazWasm,
      onProgress: (fraction) => terminal.progress('read', fraction),
    });
    terminal.clear();
    for (const warning of info.warnings) terminal.warn(warning);
    console.log(options.json ? printableJson(info) : describe(info));
  },
};
