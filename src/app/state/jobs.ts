import { computed, signal } from '@preact/signals';
import type { Field, JobInfo } from '../../index.ts';
import { service } from './service.ts';

/** Every job, in queue order. Undefined until the stored ones are read. */
export const jobs = signal<JobInfo[]>();

/** The job that the user last started or clicked. */
export const chosenId = signal<string>();

/** The job in the view: the chosen one, or else the latest that has a picture to give. */
export const shownJob = computed(
  () =>
    jobs.value?.find(({ id }) => id === chosenId.value) ??
    jobs.value?.findLast(({ state }) => state === 'done' || state === 'running') ??
    jobs.value?.at(-1),
);

/** Keeps `jobs` up to date for the life of the page. */
export async function followJobs(): Promise<void> {
  const opened = await service;
  opened.watch((list) => (jobs.value = list));
  const stored = await opened.jobs();
  jobs.value ??= stored;
}

export async function cancelJob(id: string): Promise<void> {
  await (await (await service).job(id)).cancel();
}

export async function removeJob(id: string): Promise<void> {
  await (await (await service).job(id)).remove();
}

/** A browser needs the address only until the download has begun, but does not say when that is. */
const DOWNLOAD_GRACE_MS = 60_000;

/** Saves a finished job's field as NRRD, named after its scan. */
export async function downloadField({ id, name }: JobInfo): Promise<void> {
  const field = (await (await (await service).job(id)).result()) as Field;
  const link = document.createElement('a');
  link.href = URL.createObjectURL(await field.export('nrrd'));
  link.download = `${name.replace(/(\.copc)?\.\w+$/i, '') || 'field'}.nrrd`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_GRACE_MS);
}
