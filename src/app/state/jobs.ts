import { computed, signal } from '@preact/signals';
import type { BenchmarkResult, Job, JobInfo } from '../../index.ts';
import { service } from './service.ts';

/** Every job, in queue order. Undefined until the stored ones are read. */
export const jobs = signal<JobInfo[]>();

/** The job that the user last started or clicked. */
export const chosenId = signal<string>();

/** The job in the view: the chosen one, or else the latest that has a picture to give. */
export const shownJob = computed(() => {
  const fields = jobs.value?.filter(hasField) ?? [];
  return (
    fields.find(({ id }) => id === chosenId.value) ??
    fields.findLast(({ state }) => state === 'done' || state === 'running') ??
    fields.at(-1)
  );
});

/** Whether a job makes a field, which can be shown and downloaded. */
export function hasField({ kind }: JobInfo): boolean {
  return kind === 'distance';
}

export async function startBenchmark(): Promise<void> {
  await (await service).submit({ kind: 'benchmark', name: 'Benchmark' });
}

export async function benchmarkResult(id: string): Promise<BenchmarkResult> {
  return (await (await service).job<BenchmarkResult>(id)).result();
}

/** Keeps `jobs` up to date for the life of the page. */
export async function followJobs(): Promise<void> {
  (await service).watch((list) => (jobs.value = list));
}

async function jobOf(id: string): Promise<Job> {
  return (await service).job(id);
}

export async function cancelJob(id: string): Promise<void> {
  await (await jobOf(id)).cancel();
}

export async function removeJob(id: string): Promise<void> {
  await (await jobOf(id)).remove();
}

/** A browser needs the address only until the download has begun, but does not say when that is. */
const DOWNLOAD_GRACE_MS = 60_000;

/** Saves a finished job's field as NRRD, named after its scan. */
export async function downloadField({ id, name }: JobInfo): Promise<void> {
  const field = await (await jobOf(id)).result();
  const link = document.createElement('a');
  link.href = URL.createObjectURL(await field.export('nrrd'));
  link.download = `${name.replace(/(\.copc)?\.\w+$/i, '') || 'field'}.nrrd`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_GRACE_MS);
}
