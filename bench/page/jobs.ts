// Runs jobs through the public API of the built library.
import type { EngineName } from '../../src/core/job/job.ts';
import type { DistanceOptions } from '../../src/core/job/spec.ts';
import type * as Library from '../../src/index.ts';
import { bumpyShell } from '../../tests/support/clouds.ts';

/** A finished job. */
export interface TimedJob {
  /** From `submit` to `result`. */
  seconds: number;
  grid: Library.Grid;
}

let service: Library.Service;
let engine: EngineName;
let last: { job: Library.Job<Library.Field>; field: Library.Field } | undefined;

export async function fetchScan(name: string): Promise<{ positions: Float64Array }> {
  return { positions: new Float64Array(await (await fetch(`${name}.f64`)).arrayBuffer()) };
}

/** A service of the built library. */
export async function openService(
  name: EngineName,
  worker: string = 'worker.js',
  threads?: number,
): Promise<Library.Service> {
  const library = (await import(
    /* @vite-ignore */ new URL('index.js', location.href).href
  )) as typeof Library;
  return library.createService({ engine: name, threads, workerUrl: new URL(worker, location.href) });
}

/** Starts the page's one service, and compiles the code of each update with a small job. */
export async function startService(name: EngineName, worker?: string, threads?: number): Promise<void> {
  engine = name;
  service = await openService(name, worker, threads);
  for (const update of ['godunov', 'nearest-point', 'exact'] as const) {
    const job = await service.submit({ kind: 'distance', points: bumpyShell(5000), resolution: 48, update });
    await job.result();
    await job.remove();
  }
}

/** Runs a job on the site's points of this name, from memory, or on the `'chosen file'`s of the page. Its field stays until the next. */
export async function timeJob(input: string, options: DistanceOptions): Promise<TimedJob> {
  await last?.job.remove();
  last = undefined;
  const points =
    input === 'chosen file' ? [...document.querySelector('input')!.files!] : await fetchScan(input);
  const start = performance.now();
  const job = await service.submit({ kind: 'distance', points, ...options });
  const field = await job.result();
  const seconds = (performance.now() - start) / 1000;
  last = { job, field };
  const ran = (await job.info()).engine;
  if (ran !== engine) throw new Error(`The job asked for the ${engine} engine and ran on ${ran}.`);
  return { seconds, grid: field.grid };
}

/** The seconds of a job on the stored input of the last one. */
export async function timeSecondJob(options: DistanceOptions): Promise<number> {
  const start = performance.now();
  const job = await service.submit({ kind: 'distance', points: { job: last!.job.id }, ...options });
  await job.result();
  const seconds = (performance.now() - start) / 1000;
  await job.remove();
  return seconds;
}

/** Follows the jobs of the page's service. Returns a function that stops it. */
export function watchJobs(listener: (jobs: Library.JobInfo[]) => void): () => void {
  return service.watch(listener);
}

/** The last field at these places. */
export async function sample(xyz: number[]): Promise<number[]> {
  return [...(await last!.field.sample(xyz))];
}

/** The error codes with which the last field refuses to become dense. */
export async function refusals(): Promise<Record<'values' | 'export', string>> {
  const codeOf = (attempt: Promise<unknown>): Promise<string> =>
    attempt.then(
      () => 'no refusal',
      (error: Library.IsofrontError) => error.code,
    );
  return { values: await codeOf(last!.field.values()), export: await codeOf(last!.field.export('nrrd')) };
}

/** Draws the last field on the page's canvas, and returns the seconds until the final picture. */
export async function draw(): Promise<number> {
  const view = await service.view(document.querySelector('canvas')!);
  const start = performance.now();
  await view.show(last!.job.id);
  await new Promise<void>((resolve, reject) =>
    view.watch(({ picture, error }) => {
      if (error) reject(new Error(error.message));
      else if (picture === 'final') resolve();
    }),
  );
  return (performance.now() - start) / 1000;
}
