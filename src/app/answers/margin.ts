import { effect } from '@preact/signals';
import type { JobInfo, RouteSpec } from '../../index.ts';
import { commandJob, jobs, MARGIN_OF, marginJobs, submitJob } from '../queue/jobs.ts';
import { settings } from '../scans/settings.ts';
import { service } from '../shell/service.ts';
import { fitAnswer } from '../shell/wording.ts';

/** Queues a route, and after it the widest between the same places. A shortest route grazes corners, so has no margin to tell. */
export async function submitWithMargin(spec: RouteSpec): Promise<void> {
  const { vehicle } = spec;
  const id = await submitJob(spec);
  await (
    await service
  ).submit({
    ...spec,
    ...(vehicle ? { vehicle: { ...vehicle, width: 'widest' } } : { clearance: 'widest' }),
    name: MARGIN_OF + id,
    engine: settings.value.engine,
  });
}

/** The job that finds the widest way for a route's question. */
export function marginOf({ id }: JobInfo): JobInfo | undefined {
  return marginJobs.value.find(({ name }) => name === MARGIN_OF + id);
}

const dropped = new Set<string>();

// A margin goes with its route, and is of no use where nothing fits.
effect(() => {
  for (const { id, name } of marginJobs.value) {
    const route = jobs.value?.find((job) => MARGIN_OF + job.id === name);
    if ((route && fitAnswer(route) !== 'no') || dropped.has(id)) continue;
    dropped.add(id);
    // Every tab tries, and all but one find it gone.
    commandJob(id, 'remove').catch(() => undefined);
  }
});
