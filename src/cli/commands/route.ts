import type { Vehicle } from '../../core/job/route.ts';
import { runVehicleRoute } from '../../jobs/ground/vehicle-route.ts';
import { runRoute } from '../../jobs/route/run.ts';
import type { Command } from './command.ts';
import { lengthFlag, parsePlace, planHeader } from './field-job.ts';
import { parseNumber, usageError, type Arguments } from '../flags.ts';
import { paddedFor } from './route-padding.ts';
import { shapeCommand } from './shape-command.ts';

/** The share of the work that the survey of the cloud takes. */
const SURVEY_END = 0.15;

function parseSize(text: string, flag: string): number | 'widest' {
  if (text.trim() === 'widest') return 'widest';
  try {
    return parseNumber(text, flag);
  } catch {
    throw usageError(`${flag} takes a number such as 2 or 0.25, with no unit, or widest, not "${text}".`);
  }
}

function parseVehicle(text: string, flag: string): Vehicle {
  const [width, ...others] = text.split(',');
  if (others.length < 1 || others.length > 2)
    throw usageError(
      `${flag} takes a width, a height and perhaps a step, as in 2.5,4 or widest,4,0.2, not "${text}".`,
    );
  const [height, step] = others.map((part) => parseNumber(part, flag));
  return { width: parseSize(width, flag), height, ...(others.length > 1 && { step }) };
}

function optionsOf({ step, ...options }: Arguments['options']): object {
  if (step === undefined) return options;
  const vehicle = options.vehicle as Vehicle | undefined;
  if (!vehicle) throw usageError('--step is for a vehicle. Give --vehicle too, or leave it out.');
  if ('step' in vehicle) throw usageError('Give the step in --vehicle or in --step, not both.');
  return { ...options, vehicle: { ...vehicle, step } };
}

export const route: Command = shapeCommand({
  kind: 'route',
  summary: 'Write the shortest way for a sphere or a vehicle between two places in a cloud',
  usage: 'FILE... --from X,Y,Z --to X,Y,Z (--clearance LENGTH | --vehicle W,H) --output FILE [flags]',
  flags: {
    from: { value: 'X,Y,Z', help: 'Where the route starts', parse: parsePlace },
    to: { value: 'X,Y,Z', help: 'Where it ends', parse: parsePlace },
    clearance: {
      value: 'LENGTH',
      help: "The sphere's radius, or widest. Space that was not scanned counts as free",
      parse: parseSize,
    },
    ground: { help: "For a sphere, all beneath the scan's lowest surface is solid" },
    vehicle: {
      value: 'W,H[,STEP]',
      help: 'An upright cylinder on the ground instead: its width, or widest, and height',
      parse: parseVehicle,
    },
    step: lengthFlag('The highest step that the vehicle drives over (default 0.15 m)'),
  },
  required: ['from', 'to'],
  optionsOf,
  formats: ['csv', 'obj', 'geojson', 'dxf'],
  async run({ vehicle, ...options }, given, contextFor) {
    const survey = contextFor(0, SURVEY_END);
    const distance = await paddedFor(options, given, survey);
    const header = await planHeader(distance, survey);
    const source = { header, options: distance, points: () => survey.points(), scanStore: survey.scanStore };
    const context = contextFor(SURVEY_END, 1);
    const shape = await (vehicle
      ? runVehicleRoute({ ...options, vehicle }, source, context)
      : context.attempt(() => runRoute(options, source, context)));
    return { shape, header };
  },
  // JSON has null for the `Infinity` of open sky.
  describe: ({ length, minClearance, tightest, minHeadroom }) =>
    JSON.stringify({ length, minClearance, tightest, minHeadroom }),
});
