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

export function isUnfinished({ state }: JobInfo): boolean {
  return state === 'queued' || state === 'running' || state === 'paused';
}

/** Whether a job's scan is still on its way into storage. */
export function isReceiving({ state, phase }: JobInfo): boolean {
  return state === 'queued' && (phase === 'download' || phase === 'upload');
}

/** The jobs whose order can be changed, in queue order. */
export const movable = computed(
  () => jobs.value?.filter((job) => isUnfinished(job) && !isReceiving(job)) ?? [],
);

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

export async function commandJob(
  id: string,
  command: 'pause' | 'resume' | 'retry' | 'cancel' | 'remove',
): Promise<void> {
  await (await jobOf(id))[command]();
}

/** Moves a job to the other side of another. */
export async function moveJob(id: string, pastId: string): Promise<void> {
  const index = (await (await service).jobs()).findIndex((job) => job.id === pastId);
  if (index >= 0) await (await jobOf(id)).move(index);
}
