import { batch, computed, signal } from '@preact/signals';
import type { HeadroomSpec, Job, JobInfo, MeshSpec, RouteSpec } from '../../index.ts';
import { service } from '../shell/service.ts';
import { settings } from '../scans/settings.ts';

/** Every job but the margins, in queue order. Undefined until the stored ones are read. */
export const jobs = signal<JobInfo[]>();

/** Starts the name of a job that finds the widest way for a route. That route's id follows. */
export const MARGIN_OF = 'Room to spare on route ';

/** Those jobs. They are part of their routes' answers, and have no cards of their own. */
export const marginJobs = signal<JobInfo[]>([]);

/** The job that the user last started or clicked. */
export const chosenId = signal<string>();

const chosenJob = computed(() => jobs.value?.find(({ id }) => id === chosenId.value));

/** The job in the view: the chosen one or its field, or else the latest that has a picture to give. */
export const shownJob = computed(() => {
  const fields = jobs.value?.filter(hasField) ?? [];
  return (
    fields.find(({ id }) => id === (chosenJob.value?.field ?? chosenId.value)) ??
    fields.findLast(({ state }) => state === 'done' || state === 'running') ??
    fields.at(-1)
  );
});

/** Whether the view's field holds travel times, not distances. */
export const showsTimes = computed(() => shownJob.value?.kind === 'travel-time');

/** The finished map of headroom that is laid on the view's field: only ever the chosen job. */
export const shownMap = computed(() => {
  const job = chosenJob.value;
  return job?.kind === 'headroom' && job.state === 'done' && job.field === shownJob.value?.id
    ? job
    : undefined;
});

/** The route that goes with the view's field: the chosen one, or else the latest, unless a map is chosen. */
export const shownRoute = computed(() => {
  if (chosenJob.value?.kind === 'headroom') return undefined;
  const routes = jobs.value?.filter((job) => job.kind === 'route' && job.field === shownJob.value?.id) ?? [];
  return routes.find(({ id }) => id === chosenId.value) ?? routes.at(-1);
});

/** The job that a route, a map or a mesh was made from, unless that is removed. */
export function fieldOf({ field }: JobInfo): JobInfo | undefined {
  return jobs.value?.find(({ id }) => id === field);
}

/** Whether a job makes a field, which can be shown and downloaded. */
export function hasField({ kind }: JobInfo): boolean {
  return kind === 'distance' || kind === 'travel-time';
}

export function isUnfinished({ state }: JobInfo): boolean {
  return state === 'queued' || state === 'running' || state === 'paused';
}

/** Whether a job's scan is still on its way into storage. */
export function isReceiving({ state, phase }: JobInfo): boolean {
  return state === 'queued' && (phase === 'download' || phase === 'upload');
}

/** Whether a job that is not yet stored may already be reading its points. A view that shows it now shares that pass. */
export function mayBeReading({ kind, phase }: JobInfo): boolean {
  return kind === 'distance' && phase === 'upload';
}

/** The jobs whose order can be changed, in queue order. */
export const movable = computed(
  () => jobs.value?.filter((job) => isUnfinished(job) && !isReceiving(job)) ?? [],
);

export function isDeviceJob({ kind }: JobInfo): boolean {
  return kind === 'device-check' || kind === 'benchmark';
}

export async function startDeviceCheck(budgetSeconds: number): Promise<void> {
  await (await service).submit({ kind: 'device-check', name: 'Device check', budgetSeconds });
}

export async function startBenchmark(): Promise<void> {
  await (await service).submit({ kind: 'benchmark', name: 'Benchmark' });
}

/** Queues a job on a finished field, with the engine last chosen, chooses it, and gives its id. */
export async function submitJob(spec: RouteSpec | HeadroomSpec | MeshSpec): Promise<string> {
  const { engine } = settings.value;
  const { id } = await (await service).submit(spec.kind === 'headroom' ? spec : { ...spec, engine });
  return (chosenId.value = id);
}

export async function resultOf<Result>(id: string): Promise<Result> {
  return (await (await service).job<Result>(id)).result();
}

/** Keeps `jobs` up to date for the life of the page. */
export async function followJobs(): Promise<void> {
  const isMargin = ({ kind, name }: JobInfo): boolean => kind === 'route' && name.startsWith(MARGIN_OF);
  (await service).watch((list) =>
    batch(() => {
      jobs.value = list.filter((job) => !isMargin(job));
      marginJobs.value = list.filter(isMargin);
    }),
  );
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
