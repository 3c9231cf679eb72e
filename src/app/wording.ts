import type { JobInfo } from '../index.ts';

const PHASES: Record<string, string | undefined> = {
  read: 'Reading the scan',
  seed: 'Placing the points',
  update: 'Measuring distances',
  remedy: 'Checking the result',
  store: 'Saving',
};

const STATES = {
  queued: 'Waiting',
  paused: 'Paused',
  done: 'Done',
  failed: 'Failed',
  cancelled: 'Cancelled',
};

const UNITS: Record<string, string | undefined> = { metre: 'm', foot: 'ft', 'US survey foot': 'US ft' };

/** Where a job stands, in a few words. */
export function describeJob({ state, phase, fraction }: JobInfo): string {
  if (state !== 'running') return STATES[state];
  return `${PHASES[phase] ?? 'Working'}, ${Math.floor(fraction * 100)}%`;
}

/** Lengths to three digits, joined by ×, with their unit if the file names one. */
export function describeLengths(lengths: number[], unit?: string): string {
  const figures = lengths.map((length) => length.toLocaleString('en', { maximumSignificantDigits: 3 }));
  return figures.join(' × ') + (unit ? ` ${UNITS[unit] ?? unit}` : '');
}

/** The name of a coordinate system given as `EPSG:code` or as WKT. */
export function describeCrs(crs: string): string {
  return /"([^"]+)"/.exec(crs)?.[1] ?? crs;
}

/** The message of anything that can be thrown. */
export function describeError(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
