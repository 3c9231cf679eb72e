// The bench's page: offers the functions that sections call.
import { messageOf } from '../../src/core/errors.ts';
import { describeAdapter } from './adapter.ts';
import { timeCheckpoints } from './checkpoint-times.ts';
import { countWork } from './count-work.ts';
import { timeChunks } from './device-time.ts';
import { draw, refusals, sample, startService, timeJob, timeSecondJob } from './jobs.ts';
import { pictureCover } from './picture.ts';
import { timePoints } from './point-times.ts';
import { timeTravel, travelDifference } from './travel-times.ts';

const probes = {
  countWork,
  describeAdapter,
  draw,
  pictureCover,
  refusals,
  sample,
  startService,
  timeCheckpoints,
  timeChunks,
  timeJob,
  timePoints,
  timeSecondJob,
  timeTravel,
  travelDifference,
};
export type Probes = typeof probes;
Object.assign(globalThis, { probes });

/** For a browser that cannot be steered: makes the call in the page's address, and posts the outcome. */
async function answer([name, ...args]: [keyof Probes, ...unknown[]]): Promise<void> {
  const outcome = await (probes[name] as (...args: unknown[]) => Promise<unknown>)(...args).then(
    (result) => ({ result }),
    (error: unknown) => ({ error: messageOf(error) }),
  );
  await fetch('outcome', { method: 'POST', body: JSON.stringify(outcome) });
}

const call = new URLSearchParams(location.search).get('call');
if (call) void answer(JSON.parse(call));
