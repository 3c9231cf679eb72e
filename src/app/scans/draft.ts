import { effect, signal } from '@preact/signals';
import {
  IsofrontError,
  type CloudInfo,
  type Columns,
  type DistanceSpec,
  type JobInfo,
  type StoredPoints,
  type TravelTimeSpec,
  type Vec3,
} from '../../index.ts';
import { loadSample } from '../sample/load-sample.ts';
import { volumeFacts, type VolumeFacts } from './volume-file.ts';
import { describeError } from '../shell/wording.ts';
import { chosenId, isReceiving, jobs, mayBeReading } from '../queue/jobs.ts';
import { notice } from '../shell/notice.ts';
import { holdDuring } from '../queue/page-hold.ts';
import { service } from '../shell/service.ts';
import { changeSettings, jobOptions, settings, type Settings } from './settings.ts';
import { askToPersist } from '../queue/storage.ts';

/** Where a job's points come from. */
export type DraftPoints = File[] | URL | StoredPoints;

/** A scan that the user has picked but not yet started. One at an address has no `info`, as it is not yet read. */
export type Draft = {
  name: string;
  /** Its files, if they are text whose columns the user may name. */
  tables?: File[];
} & (
  | { step: 'busy'; doing: string }
  | { step: 'ready'; points: DraftPoints; info?: CloudInfo }
  | { step: 'volume'; file: File; facts: VolumeFacts }
  | { step: 'refused'; message: string }
);

export const draft = signal<Draft>();

/** The form's values for the jobs that this page started, by id. */
const settingsOfJobs = new Map<string, Settings>();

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
function submit(name: string, spec: DistanceSpec | TravelTimeSpec, form?: Settings): Promise<undefined> {
  void askToPersist();
  const [before, chosen] = [new Set(jobs.value?.map(({ id }) => id)), chosenId.value];
  const choose = (id: string): void => {
    if (chosenId.peek() === chosen) chosenId.value = id;
  };
  const stored = holdDuring(async () => {
    const job = await (await service).submit({ ...spec, name });
    if (form) settingsOfJobs.set(job.id, form);
    choose(job.id);
  });
  return new Promise((resolve, reject) => {
    let listed = false;
    const stop = effect(() => {
      const arrival = jobs.value?.find((job) => !before.has(job.id) && isReceiving(job));
      if (listed || !arrival) return;
      listed = true;
      if (mayBeReading(arrival)) choose(arrival.id);
      resolve(undefined);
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

/** Looks into files, with the columns that the user named, if any. A large scan is left for its job to read. */
export function inspectFiles(files: File[], columns: Columns | undefined): Promise<void> {
  const name = files[0].name + (files.length > 1 ? ` and ${files.length - 1} more` : '');
  changeSettings({ columns, bounds: undefined });
  return advance(name, 'Reading the file…', async () => {
    const facts = files.length === 1 ? await volumeFacts(files[0]) : undefined;
    if (facts) return { name, step: 'volume', file: files[0], facts };
    try {
      const info = await (await service).inspect(files, { columns, quick: true });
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

/** Opens the form on a job's stored scan, with that job's settings if this page started it. */
export function openStored({ id, name }: JobInfo, { crop }: { crop: boolean }): Promise<void> {
  return advance(name, 'Opening the stored scan…', async () => {
    const [points, busy] = [{ job: id }, draft.value];
    const info = await (await service).inspect(points);
    if (draft.value !== busy) return undefined;
    clearLengths();
    changeSettings({ ...settingsOfJobs.get(id), ...(crop && { bounds: info.crop }) });
    return { name, step: 'ready', points, info };
  });
}

export function startJob(name: string, points: DraftPoints): Promise<void> {
  // Without `columns`, a stored scan is read by those of its job.
  const { columns, ...options } = jobOptions();
  const spec: DistanceSpec = { kind: 'distance', points, ...options, ...(columns && { columns }) };
  return advance(name, 'Adding the job…', () => submit(name, spec, settings.value));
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
