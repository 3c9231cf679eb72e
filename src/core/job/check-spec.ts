import type { Columns } from '../cloud.ts';
import { IsofrontError } from '../errors.ts';
import type { Box, Vec3 } from '../grid/grid.ts';
import type { JobKind, JobOptions } from './kinds.ts';
import type { PointOptions } from './spec.ts';

/** Checks one option that was given, and returns it as plain data. */
type Rule = (value: unknown, name: string) => unknown;

function shown(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 40));
  return typeof value === 'object' && value !== null ? 'this object' : String(value);
}

/** The error for an argument that breaks a rule. */
export function invalid(name: string, rule: string, value: unknown): IsofrontError {
  return new IsofrontError('invalid-argument', `\`${name}\` must be ${rule}, not ${shown(value)}.`);
}

function numberThat(rule: string, holds: (value: number) => boolean): Rule {
  return (value, name) => {
    if (typeof value !== 'number' || !Number.isFinite(value) || !holds(value))
      throw invalid(name, rule, value);
    return value;
  };
}

/** Returns `value` if it is one of `choices`. */
export function checkChoice<T extends string>(value: unknown, name: string, choices: readonly T[]): T {
  if (!choices.includes(value as T))
    throw invalid(name, choices.map((choice) => `'${choice}'`).join(' or '), value);
  return value as T;
}

export function checkText(value: unknown, name: string): string {
  if (typeof value !== 'string') throw invalid(name, 'a string', value);
  return value;
}

export function checkVec3(value: unknown, name: string): Vec3 {
  const numbers =
    Array.isArray(value) || ArrayBuffer.isView(value) ? Array.from(value as ArrayLike<number>) : [];
  if (numbers.length !== 3 || !numbers.every(Number.isFinite))
    throw invalid(name, 'three finite numbers', value);
  return numbers as Vec3;
}

function checkBox(value: unknown, name: string): Box {
  const box = (value ?? {}) as Partial<Box>;
  const min = checkVec3(box.min, `${name}.min`);
  const max = checkVec3(box.max, `${name}.max`);
  if (min.some((low, axis) => low > max[axis]) || min.every((low, axis) => low === max[axis])) {
    throw new IsofrontError(
      'invalid-argument',
      `\`${name}.max\` must lie above \`${name}.min\`, and below it on no axis.`,
    );
  }
  return { min, max };
}

export function checkJobId(value: unknown, name: string): string {
  if (typeof value !== 'string') throw invalid(name, 'the id of a job, such as `job.id`', value);
  return value;
}

const MAX_SOURCES = 1_000_000;

function checkSources(value: unknown, name: string): Vec3[] {
  if (!Array.isArray(value) || value.length === 0 || value.length > MAX_SOURCES) {
    throw invalid(name, `a list of 1 to ${MAX_SOURCES} places, such as [[x, y, z]]`, value);
  }
  return value.map((source, place) => checkVec3(source, `${name}[${place}]`));
}

const COLUMN_ROLES = ['x', 'y', 'z', 'red', 'green', 'blue'];

export function checkColumns(value: unknown, name: string): Columns {
  const given = Object.entries(value ?? {}).filter(([, column]) => column !== undefined);
  const roles = COLUMN_ROLES.slice(0, given.length > 3 ? 6 : 3);
  if (given.length !== roles.length || !given.every(([role]) => roles.includes(role))) {
    throw invalid(name, '{ x, y, z } or { x, y, z, red, green, blue }', value);
  }
  for (const [role, column] of given) {
    const isValid =
      typeof column === 'string' ? column.trim() !== '' : Number.isInteger(column) && Number(column) >= 1;
    if (!isValid) throw invalid(`${name}.${role}`, "a column's name, or its number from 1", column);
  }
  if (new Set(given.filter(([role]) => role.length === 1).map(([, column]) => column as unknown)).size < 3) {
    throw new IsofrontError('invalid-argument', `\`${name}\` must give x, y and z three different columns.`);
  }
  return Object.fromEntries(given) as unknown as Columns;
}

function checkBoolean(value: unknown, name: string): boolean {
  if (typeof value === 'boolean') return value;
  throw new IsofrontError('invalid-argument', `\`${name}\` must be true or false.`);
}

function checkClasses(value: unknown, name: string): number[] {
  if (!Array.isArray(value) || !value.every((id) => Number.isInteger(id) && id >= 0 && id <= 255))
    throw invalid(name, 'a list of LAS classes, from 0 to 255', value);
  return [...new Set(value as number[])].sort((a, b) => a - b);
}

const POINT_RULES: Record<keyof PointOptions, Rule> = {
  columns: checkColumns,
  classes: checkClasses,
  withoutClasses: checkClasses,
  everyPoint: checkBoolean,
};

/** Checks those of some options that say how points are read, and returns them as plain data. */
export function checkPointOptions(options: PointOptions | undefined): PointOptions {
  const given = Object.entries(POINT_RULES).flatMap(([name, rule]) => {
    const value = options?.[name as keyof PointOptions];
    return value === undefined || value === null ? [] : [[name, rule(value, name)]];
  });
  return Object.fromEntries(given) as PointOptions;
}

const MAX_THREADS = 64;

export function checkThreads(value: unknown, name: string): number {
  const isValid = (count: number): boolean => Number.isInteger(count) && count >= 1 && count <= MAX_THREADS;
  return numberThat(`a whole number from 1 to ${MAX_THREADS}`, isValid)(value, name) as number;
}

export const ENGINE_CHOICES = ['auto', 'webgpu', 'cpu'] as const;

const positive = numberThat('a number above 0', (value) => value > 0);
const notNegative = numberThat('a number, 0 or more', (value) => value >= 0);

const engine: Rule = (value, name) => checkChoice(value, name, ENGINE_CHOICES);

function orWidest(rule: Rule): Rule {
  return (value, name) => (value === 'widest' ? value : rule(value, name));
}

function checkVehicle(value: unknown, name: string): unknown {
  const { width, height, step, ...others } = (value ?? {}) as Record<string, unknown>;
  if (typeof value !== 'object' || Object.keys(others).length > 0)
    throw invalid(name, '{ width, height } or { width, height, step }', value);
  return {
    width: orWidest(numberThat("a number above 0, or 'widest'", (each) => each > 0))(width, `${name}.width`),
    height: positive(height, `${name}.height`),
    ...(step !== undefined && { step: positive(step, `${name}.step`) }),
  };
}

interface Kind {
  /** The option that holds the input, if there is one. The caller checks it. */
  input?: string;
  rules: Record<string, Rule>;
  required?: string[];
  /** Pairs of options that contradict each other. */
  exclusive: [string, string][];
}

const KINDS: Record<JobKind, Kind> = {
  distance: {
    input: 'points',
    rules: {
      resolution: numberThat('a whole number, 2 or more', (value) => Number.isInteger(value) && value >= 2),
      voxelSize: positive,
      padding: notNegative,
      bounds: checkBox,
      region: checkBox,
      band: (value, name) => (value === Infinity ? undefined : positive(value, name)),
      radius: notNegative,
      ...POINT_RULES,
      update: (value, name) => checkChoice(value, name, ['nearest-point', 'godunov', 'exact']),
      engine,
    },
    exclusive: [
      ['resolution', 'voxelSize'],
      ['bounds', 'region'],
    ],
  },
  'travel-time': {
    input: 'speed',
    required: ['sources'],
    rules: {
      sources: checkSources,
      sourceRadius: numberThat('a number from 0 to 32', (value) => value >= 0 && value <= 32),
      engine,
    },
    exclusive: [],
  },
  route: {
    required: ['field', 'from', 'to'],
    rules: {
      field: checkJobId,
      from: checkVec3,
      to: checkVec3,
      clearance: orWidest(numberThat("a number, 0 or more, or 'widest'", (value) => value >= 0)),
      ground: checkBoolean,
      vehicle: checkVehicle,
      engine,
    },
    exclusive: [['clearance', 'vehicle']],
  },
  headroom: {
    required: ['field', 'from'],
    rules: { field: checkJobId, from: checkVec3, step: positive },
    exclusive: [],
  },
  mesh: {
    required: ['field', 'level'],
    rules: { field: checkJobId, level: numberThat('a finite number', () => true), engine },
    exclusive: [],
  },
  'device-check': {
    rules: {
      budgetSeconds: numberThat('a number above 0, up to 3600', (value) => value > 0 && value <= 3600),
      seed: numberThat('a whole number from 0 to 4294967295', (value) => value >>> 0 === value),
    },
    exclusive: [],
  },
  benchmark: { rules: {}, exclusive: [] },
};

/** Checks a job spec, and returns its options as plain data. A misspelt option is refused, not ignored. */
export function checkOptions(spec: unknown): JobOptions {
  if (typeof spec !== 'object' || spec === null)
    throw invalid('spec', "an object such as { kind: 'distance', points }", spec);
  const { kind: kindName, ...given } = spec as Record<string, unknown>;
  const kind = checkChoice(kindName, 'kind', Object.keys(KINDS) as JobKind[]);
  const { input, exclusive, required = [] } = KINDS[kind];
  const rules: Kind['rules'] = { ...KINDS[kind].rules, name: checkText };
  const options: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined || name === input) continue;
    if (!Object.hasOwn(rules, name)) {
      const message = `A ${kind} job has no option ${shown(name)}. It has: ${Object.keys(rules).join(', ')}.`;
      throw new IsofrontError('invalid-argument', message);
    }
    options[name] = rules[name](value, name);
  }
  for (const name of required) options[name] ??= rules[name](undefined, name);
  for (const [one, other] of exclusive) {
    if (one in options && other in options) {
      throw new IsofrontError('invalid-argument', `Give \`${one}\` or \`${other}\`, not both.`);
    }
  }
  if (kind === 'route' && !('clearance' in options || 'vehicle' in options))
    throw new IsofrontError('invalid-argument', 'Give `clearance` for a sphere, or `vehicle`.');
  if (options.update === 'exact' && options.engine === 'webgpu') {
    const message = 'The exact method runs on the CPU. Leave `engine` out, or choose another `update`.';
    throw new IsofrontError('invalid-argument', message);
  }
  return { ...options, kind } as JobOptions;
}
