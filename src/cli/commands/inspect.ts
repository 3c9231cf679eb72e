import { checkColumns } from '../../core/job/check-spec.ts';
import type { CloudInfo } from '../../core/cloud.ts';
import { perAxis, type Vec3 } from '../../core/grid/grid.ts';
import { inspectPoints } from '../../cloud/inspect.ts';
import { COLUMNS_FLAG } from '../columns-flag.ts';
import type { Command } from './command.ts';
import { asPoints, findInputs, loadLazWasm } from '../files/input-files.ts';
import { printable } from '../terminal.ts';

/** Twelve digits keep a hundredth of a millimetre of a map coordinate, and hide float64's rounding. */
function triple(numbers: Vec3, digits: number = 12): string {
  return numbers.map((number) => Number(number.toPrecision(digits))).join(' ');
}

function describe({ format, points, min, max, centroid, meanColor, crs, unit, crop }: CloudInfo): string {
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
    unit: unit ?? 'not stated',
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
  flags: { json: { help: 'Print the facts as JSON, in full precision' }, columns: COLUMNS_FLAG },
  async run({ files, options }, terminal) {
    const columns = options.columns ? checkColumns(options.columns, 'columns') : undefined;
    const info = await inspectPoints(asPoints(await findInputs(files)), {
      columns,
      loadLazWasm,
      onProgress: (fraction) => terminal.progress('read', fraction),
    });
    terminal.clear();
    for (const warning of info.warnings) terminal.warn(warning);
    console.log(options.json ? JSON.stringify(info, undefined, 2) : describe(info));
  },
};
