import type { JobInfo } from '../../index.ts';

const PHASES: Record<string, string | undefined> = {
  download: 'Downloading',
  upload: 'Storing the scan',
  read: 'Reading the scan',
  seed: 'Placing the points',
  update: 'Measuring distances',
  remedy: 'Checking the result',
  store: 'Saving',
  trace: 'Tracing the route',
  mesh: 'Making triangles',
  check: 'Testing the graphics card',
  measure: 'Timing this device',
};

/** Where a kind of job does something else in a phase. */
const OWN_PHASES: Record<string, typeof PHASES | undefined> = {
  'travel-time': {
    upload: 'Storing the speeds',
    read: 'Reading the speeds',
    seed: 'Placing the sources',
    update: 'Measuring travel times',
  },
  headroom: { read: 'Finding the ground', update: 'Measuring heights' },
  route: { read: 'Reading the scan', seed: 'Finding the free space', update: 'Searching for a way' },
};

const STATES = {
  queued: 'Waiting',
  paused: 'Paused',
  done: 'Done',
  failed: 'Failed',
  cancelled: 'Cancelled',
};

const UNITS: Record<string, string | undefined> = { metre: 'm', foot: 'ft', 'US survey foot': 'US ft' };

export const ENGINES = { webgpu: 'Graphics card', cpu: 'Processor' };

export const METHODS = { 'nearest-point': 'Accurate', exact: 'Exact', godunov: 'Approximate' };

/** The short form of a unit of length. */
export function describeUnit(unit: string): string {
  return UNITS[unit] ?? unit;
}

/** An amount of memory or storage, to two digits and at least 1 kB. */
export function describeBytes(bytes: number): string {
  const [size, unit] = bytes < 995e3 ? [1e3, 'kB'] : bytes < 995e6 ? [1e6, 'MB'] : [1e9, 'GB'];
  return `${Math.max(bytes / size, Math.sign(bytes)).toLocaleString('en', { maximumSignificantDigits: 2 })} ${unit}`;
}

/** A fraction as a percentage, which reads 100 only at the very end. */
export function describeShare(fraction: number): string {
  return `${Math.floor(fraction * 100)}%`;
}

/** Whether a route job says that the thing fits. Undefined for other jobs, and while there is no answer. */
export function fitAnswer({ kind, state, error }: JobInfo): 'yes' | 'no' | undefined {
  if (kind === 'route' && state === 'done') return 'yes';
  return state === 'failed' && error?.code === 'no-route' ? 'no' : undefined;
}

/** Where a job stands, in a few words. */
export function describeJob(job: JobInfo): string {
  const { kind, state, phase, fraction, inputFraction, error } = job;
  const answer = fitAnswer(job);
  if (answer) return answer === 'yes' ? 'It fits' : 'It does not fit';
  const doing = OWN_PHASES[kind]?.[phase] ?? PHASES[phase];
  if (state === 'paused' && error?.code === 'storage-full') return 'Paused: storage is full';
  // A server need not say how long its file is.
  if (state === 'queued' && doing) return doing + (inputFraction ? `, ${describeShare(inputFraction)}` : '…');
  if (state !== 'running') return STATES[state];
  return `${doing ?? 'Working'}, ${describeShare(fraction)}`;
}

/** Lengths, rounded and joined by ×, with their unit if the file names one. */
export function describeLengths(lengths: number[], unit?: string, digits: number = 3): string {
  const figures = lengths.map((length) => length.toLocaleString('en', { maximumSignificantDigits: digits }));
  const text = figures.join(' × ');
  if (!unit) return text;
  return `${text} ${describeUnit(text === '1' ? unit.replace(/units$/, 'unit') : unit)}`;
}

/** The name of a coordinate system given as `EPSG:code` or as WKT. */
export function describeCrs(crs: string): string {
  return /"([^"]+)"/.exec(crs)?.[1] ?? crs;
}

/** The message of anything that can be thrown. */
export function describeError(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
