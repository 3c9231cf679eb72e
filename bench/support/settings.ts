import { parseArgs } from 'node:util';
import type { LocalUpdate } from '../../src/core/field/field.ts';
import type { EngineName } from '../../src/core/job/job.ts';
import { SCAN_NAMES, type ScanName } from './scans.ts';

/** The sizes for which the targets are set. */
export const FULL_SIZE = { resolution: 256, points: 50_000_000 };

/** The command line's choices. */
export interface Settings {
  only: string[];
  engines: EngineName[];
  updates: LocalUpdate[];
  /** The scans to run beside the peers. */
  scans: ScanName[];
  /** Sections that need other resolutions use multiples of this one. */
  resolution: number;
  /** Points in the largest generated file. */
  points: number;
  /** Runs behind a median. */
  runs: number;
  /** The same where one run is the default. */
  slowRuns: number;
}

/** Measures one thing and prints its tables. */
export type Section = (settings: Settings) => Promise<void>;

/** Reads the command line, and throws at anything that it does not understand. */
export function readSettings(sections: string[]): Settings {
  const flags = ['only', 'engines', 'updates', 'scans', 'resolution', 'points', 'runs'];
  const options = Object.fromEntries(flags.map((flag) => [flag, { type: 'string' as const }]));
  const { values } = parseArgs({ options });

  function someOf<Name extends string>(flag: string, all: Name[]): Name[] {
    const chosen = (values[flag]?.split(',') ?? all) as Name[];
    if (chosen.every((name) => all.includes(name))) return chosen;
    throw new Error(`--${flag} takes one or more of ${all.join(',')}, not "${values[flag]}".`);
  }
  function whole(flag: string, standard: number, least: number): number {
    const value = Number(values[flag] ?? standard);
    if (Number.isInteger(value) && value >= least) return value;
    throw new Error(`--${flag} takes a whole number from ${least}, not "${values[flag]}".`);
  }
  return {
    only: someOf('only', sections),
    engines: someOf('engines', ['webgpu', 'cpu']),
    updates: someOf('updates', ['godunov', 'nearest-point']),
    scans: someOf('scans', SCAN_NAMES),
    resolution: whole('resolution', FULL_SIZE.resolution, 16),
    points: whole('points', FULL_SIZE.points, 1000),
    runs: whole('runs', 3, 1),
    slowRuns: whole('runs', 1, 1),
  };
}
