import { expect } from 'vitest';
import type { DistanceSpec, Job, Service } from '../../src/index.ts';
import { scattered } from './clouds.ts';
import { differingBits } from './oracles.ts';
import { faultyWorker, infoWhen } from './service.ts';

/** A job of a few hundred short iterations, so that it can be caught half way. */
export const LONG: DistanceSpec = {
  kind: 'distance',
  points: scattered(50, [1, 1, 1]),
  bounds: { min: [0, 0, 0], max: [32, 1, 1] },
  resolution: 1500,
  update: 'godunov',
};

export const SHORT: DistanceSpec = { kind: 'distance', points: scattered(50, [1, 1, 1]), resolution: 20 };

/** Options for a service whose jobs a command can overtake, however fast the CPU is. */
export function catchable(engine: 'cpu' | 'webgpu', faults: Record<string, number> = {}) {
  return {
    engine,
    workerUrl: faultyWorker({ ...(engine === 'cpu' && { hurry: 2, dawdle: 10 }), ...faults }),
  };
}

export async function valuesOf(job: Job) {
  return (await job.result()).values();
}

const unbroken: Record<string, Float32Array> = {};

/** What `LONG` gives when nothing goes wrong, on an engine of a sound service, which is opened only the first time. */
export async function unbrokenValues(open: () => Service | Promise<Service>, engine: 'cpu' | 'webgpu') {
  return (unbroken[engine] ??= await valuesOf(await (await open()).submit({ ...LONG, engine })));
}

export async function bitsOff(job: Job, expected: Float32Array) {
  return differingBits(await valuesOf(job), expected);
}

/** Pauses a job as soon as it is being solved. */
export async function pauseWhileSolving(job: Job) {
  await infoWhen(job, ({ phase }) => phase === 'update' || phase === 'done');
  await job.pause();
  const info = await job.info();
  expect(info.state).toBe('paused');
  return info;
}
