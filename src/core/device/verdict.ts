import type { LitmusReport } from './check.ts';

/** What is known about one adapter in one version of a browser. */
export interface DeviceVerdict {
  /** False once a required litmus test has been violated. A later quiet run does not undo that. */
  coherent: boolean;
  /** Whether the single-pass scan, and the solver, gave the known answers. */
  scansRight: boolean;
  solvesRight: boolean;
  /** Set when reduce-then-scan was needed, and was wrong with subgroups. */
  avoidsSubgroups?: boolean;
  /** For a stored verdict: the fingerprint of the shaders that were tested, and when, in milliseconds since 1970. */
  shaders?: string;
  testedAt?: number;
}

/** A week. A browser need not say that the driver, or even the adapter, has changed. */
const VERDICT_LIFE = 7 * 24 * 3600 * 1000;

/** Whether the known answers of a stored verdict still count. */
export function isCurrent(
  { shaders, testedAt = -Infinity }: DeviceVerdict,
  ours: string,
  now: number,
): boolean {
  return shaders === ours && now >= testedAt && now - testedAt < VERDICT_LIFE;
}

export interface DeviceCheckOptions {
  /** How long the litmus tests may take, from above 0 to 3600. Default 20. */
  budgetSeconds?: number;
  /** Devices given the same seed try the same environments, so that their reports can be merged. */
  seed?: number;
}

/** The result of a device check. Plain data: `JSON.stringify` loses nothing. */
export interface DeviceReport extends LitmusReport {
  /** As for the litmus tests, and `failed` too when a known answer was wrong. */
  verdict: LitmusReport['verdict'];
  /** The user agent string. */
  browser: string;
  adapter: { description: string; software: boolean };
  /** Whether the single-pass scan, and the solver, gave the known answers. */
  knownAnswers: { scan: boolean; solver: boolean };
  /** The scan that this adapter uses from now on. */
  scan: 'decoupled' | 'reduce-then-scan';
  /** What `engine: 'auto'` means from now on. */
  autoEngine: 'webgpu' | 'cpu';
}

/** The single-pass scan leans on coherence between workgroups; reduce-then-scan does not. */
export function prefixScanFor({ coherent, scansRight }: DeviceVerdict): DeviceReport['scan'] {
  return coherent && scansRight ? 'decoupled' : 'reduce-then-scan';
}
