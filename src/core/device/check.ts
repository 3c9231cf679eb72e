/** The 17 stress parameters that a litmus test runs under. Percentages run from 0 to 100. */
export interface LitmusEnvironment {
  /** Workgroups that run test instances, 2 to 1024. */
  testingWorkgroups: number;
  /** All workgroups, up to 1024. Those that do not test stress the scratch memory. */
  workgroups: number;
  /** Share of iterations that deal the workgroups' roles at random. */
  shufflePercent: number;
  /** Share of iterations in which testing workgroups wait for each other, for a bounded time. */
  barrierPercent: number;
  /** Share of iterations in which the other workgroups stress memory. */
  stressPercent: number;
  /** Share of iterations in which testing threads stress memory before their test. */
  preStressPercent: number;
  /** Words from one test location to the next, 1 to 7. */
  locationStride: number;
  /** Turns of the stress loop, 0 to 1024. A turn makes two accesses. */
  stressLoops: number;
  /** Turns of the stress loop before the test, 0 to 128. */
  preStressLoops: number;
  /** Share of iterations in which a turn's first access is a store, not a load. */
  stressFirstStorePercent: number;
  /** The same for its second access. */
  stressSecondStorePercent: number;
  /** The same for the first access of the stress before the test. */
  preStressFirstStorePercent: number;
  /** The same for its second access. */
  preStressSecondStorePercent: number;
  /** Spacing of stressed lines in words: a power of two, 4 to 1024. */
  lineWords: number;
  /** Number of stressed lines, 1 to 16. */
  lines: number;
  /** Size of the scratch memory: 32 × `lineWords` × `lines`. */
  scratchWords: number;
  /** Share of iterations that deal lines to workgroups in turn, not in chunks. */
  roundRobinPercent: number;
}

/** A test whose target outcome the memory model forbids. */
export interface ConformanceResult {
  name: string;
  /** False for the six fence tests: WGSL promises nothing for them between workgroups, so they fail nothing. */
  required: boolean;
  /** How many instances of the test ran. */
  instances: number;
  /** How many showed a forbidden outcome: any that breaks coherence, or for a fence test its target. */
  violations: number;
}

/** A test changed so that its target outcome is allowed. Seeing that outcome kills it. */
export interface MutantResult {
  name: string;
  /** Instances that showed the target outcome, over all environments. */
  kills: number;
  /** The death rate: kills a second, in the environment where that is highest. */
  perSecond: number;
  /** 1 − e^(−kills): the chance that an equal run kills it again. */
  reproducibility: number;
}

/** What one environment achieved on one device. */
export interface EnvironmentResult {
  parameters: LitmusEnvironment;
  /** The mutants that ran in it, and for how long. */
  mutants: { name: string; kills: number; seconds: number }[];
}

/** The result of the memory-model tests on one device. Plain data: `JSON.stringify` loses nothing. */
export interface LitmusReport {
  /**
   * `failed`: a required test was violated. `inconclusive`: none was, but no mutant was killed either, so the
   * tests could not have seen a fault. `passed`: no required test was violated, and a mutant was killed.
   */
  verdict: 'passed' | 'inconclusive' | 'failed';
  conformance: ConformanceResult[];
  mutants: MutantResult[];
  /** The share of mutants killed at least once, 0 to 1. */
  mutationScore: number;
  /** The environments tried, in order. */
  environments: EnvironmentResult[];
  /** Devices given the same seed draw the same environments, so that their reports can be merged. */
  seed: number;
  /** How long the tests took, compiling included. */
  seconds: number;
  /** True when they took longer than the budget. Every test runs once, however long that takes. */
  overran: boolean;
}

/** What a merged environment should achieve on each device. */
export interface MergeOptions {
  /** The wanted chance of killing a mutant, above 0 and below 1. Default 0.99999. */
  reproducibility?: number;
  /** How long each test may run. Default 64. */
  secondsPerTest?: number;
}

/** The environment that kills one mutant best across devices. */
export interface MergedMutant {
  name: string;
  /** Null when no environment killed the mutant on any device. */
  environment: LitmusEnvironment | null;
  /** On how many devices its death rate reaches `targetPerSecond`. */
  devices: number;
  /** Its lowest death rate on the devices where it kills at all; 0 without an environment. */
  minPerSecond: number;
}

/** One environment for each mutant, chosen from several devices' reports. */
export interface MergedReports {
  /** The death rate that gives the wanted reproducibility in the time allowed. */
  targetPerSecond: number;
  mutants: MergedMutant[];
}
