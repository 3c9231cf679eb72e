import { effect, signal } from '@preact/signals';
import {
  IsofrontError,
  type CloudInfo,
  type Columns,
  type DistanceSpec,
  type TravelTimeSpec,
  type Vec3,
} from '../../index.ts';
import { loadSample } from '../sample/load-sample.ts';
import { volumeFacts, type VolumeFacts } from './volume-file.ts';
import { describeError } from '../shell/wording.ts';
import { chosenId, isReceiving, jobs } from '../queue/jobs.ts';
import { notice } from '../shell/notice.ts';
import { holdDuring } from '../queue/page-hold.ts';
import { service } from '../shell/service.ts';
import { changeSettings, jobOptions, settings } from './settings.ts';
import { askToPersist } from '../queue/storage.ts';

/** A scan that the user has picked but not yet started. One at an address has no `info`, as it is not yet read. */
export type Draft = {
  name: string;
  /** Its files, if they are text whose columns the user may name. */
  tables?: File[];
} & (
  | { step: 'busy'; doing: string }
  | { step: 'ready'; points: File[] | URL; info?: CloudInfo }
  | { step: 'volume'; file: File; facts: VolumeFacts }
  | { step: 'refused'; message: string }
);

export const draft = signal<Draft>();

/** Runs one step of a draft. Its outcome is dropped if the user has moved on to another scan. */
async function advance(name: string, doing: string, step: () => Promise<Draft | undefined>): Promise<void> {
  const busy: Draft = { name, step: 'busy', doing };
  draft.value = busy;
  const next = await step().catch((thrown: unknown): Draft => ({
    name,
    step: 'refused',
    message: describeError(thrown),
  }));
  if (draft.value === busy) draft.value = next;
}

/** Queues a job. Resolves once the list has it, which shows the rest of the storing. */
function submit(name: string, spec: DistanceSpec | TravelTimeSpec): Promise<undefined> {
  void askToPersist();
  const [before, chosen] = [new Set(jobs.value?.map(({ id }) => id)), chosenId.value];
  const stored = holdDuring(async () => {
    const job = await (await service).submit({ ...spec, name });
    if (chosenId.value === chosen) chosenId.value = job.id;
  });
  return new Promise((resolve, reject) => {
    let listed = false;
    const stop = effect(() => {
      listed ||= jobs.value?.some((job) => !before.has(job.id) && isReceiving(job)) ?? false;
      if (listed) resolve(undefined);
    });
    stored.finally(stop).then(
      () => resolve(undefined),
      (thrown: Error) => (listed ? reportLoss(name, thrown) : reject(thrown)),
    );
  });
}

/** Says why a job left the list before its scan was stored, unless that was the user's own doing. */
function reportLoss(name: string, thrown: unknown): void {
  if (thrown instanceof IsofrontError && thrown.code === 'cancelled') return;
  const message = describeError(thrown);
  if (draft.value) notice.value = `${name}: ${message}`;
  else draft.value = { name, step: 'refused', message };
}

/** Lengths that suited one scan may be far off for the next, and two of them are folded out of sight. */
function clearLengths(): void {
  changeSettings({
    band: undefined,
    voxelSize: undefined,
    radius: undefined,
    bounds: undefined,
    columns: undefined,
  });
}

/** Looks into the files that the user gave, which together make one job. */
export function openFiles(files: File[]): Promise<void> {
  clearLengths();
  return inspectFiles(files, undefined);
}

const TEXT_FORMATS = /\b(xyz|csv|txt|pts)\b/;

/** Reads files, with the columns that the user named, if any. */
export function inspectFiles(files: File[], columns: Columns | undefined): Promise<void> {
  const name = files[0].name + (files.length > 1 ? ` and ${files.length - 1} more` : '');
  changeSettings({ columns, bounds: undefined });
  return advance(name, 'Reading the file…', async () => {
    const facts = files.length === 1 ? await volumeFacts(files[0]) : undefined;
    if (facts) return { name, step: 'volume', file: files[0], facts };
    try {
      const info = await (await service).inspect(files, { columns });
      return {
        name,
        step: 'ready',
        points: files,
        info,
        tables: TEXT_FORMATS.test(info.format) ? files : undefined,
      };
    } catch (thrown) {
      const columnsMayHelp = columns !== undefined || describeError(thrown).includes('`columns`');
      return {
        name,
        step: 'refused',
        message: describeError(thrown),
        tables: columnsMayHelp ? files : undefined,
      };
    }
  });
}

function fileNameOf({ pathname, host }: URL): string {
  const last = pathname.split('/').findLast(Boolean) ?? host;
  try {
    return decodeURIComponent(last);
  } catch {
    return last;
  }
}

/** Takes the address that the user typed. Inspecting it first would download the scan twice. */
export function openAddress(text: string): Promise<void> {
  clearLengths();
  return advance(text, 'Reading the address…', async () => {
    const url = URL.canParse(text) ? new URL(text) : undefined;
    if (url?.protocol !== 'https:' && url?.protocol !== 'http:')
      throw new Error('This is not a web address. Give one that starts with https:// or http://.');
    return { name: fileNameOf(url), step: 'ready', points: url };
  });
}

export function startJob(name: string, points: File[] | URL): Promise<void> {
  return advance(name, 'Adding the job…', () => submit(name, { kind: 'distance', points, ...jobOptions() }));
}

export function startTravelTime(speed: File, sources: Vec3[]): Promise<void> {
  const { engine } = settings.value;
  return advance(speed.name, 'Adding the job…', () =>
    submit(speed.name, { kind: 'travel-time', speed, sources, engine }),
  );
}

/** The sample starts with no form to warn of memory, and has no detail for a finer grid. */
const FINEST_SAMPLE = 256;

export function startSample(): Promise<void> {
  return advance('Sample: a synthetic quay', 'Simulating a laser scan…', async () => {
    const { engine } = settings.value;
    const resolution = Math.min(settings.value.resolution, FINEST_SAMPLE);
    const file = await loadSample();
    return submit(file.name, { kind: 'distance', points: [file], engine, resolution });
  });
}
