import { signal } from '@preact/signals';
import type { CloudInfo } from '../../index.ts';
import { loadSample } from '../sample/load-sample.ts';
import { describeError } from '../wording.ts';
import { chosenId } from './jobs.ts';
import { service } from './service.ts';
import { changeSettings, jobOptions, settings, type Settings } from './settings.ts';

/** A scan that the user has picked but not yet started. */
export type Draft = { name: string } & (
  | { step: 'busy'; doing: string }
  | { step: 'ready'; file: File; info: CloudInfo }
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

async function submit(file: File, options: Partial<Settings>): Promise<undefined> {
  const job = await (await service).submit({ kind: 'distance', points: file, ...options });
  chosenId.value = job.id;
}

/** Looks into the file that the user gave. One job takes one file, so several are refused. */
export function openFiles(files: File[]): Promise<void> {
  const [file] = files;
  // Lengths that suited one scan may be far off for the next, and two of them are folded out of sight.
  changeSettings({ band: undefined, voxelSize: undefined, radius: undefined });
  return advance(files.map(({ name }) => name).join(', '), 'Reading the file…', async () => {
    if (files.length > 1) throw new Error('Open one file at a time. Each becomes a job of its own.');
    return { name: file.name, step: 'ready', file, info: await (await service).inspect(file) };
  });
}

export function startJob(file: File): Promise<void> {
  return advance(file.name, 'Adding the job…', () => submit(file, jobOptions()));
}

export function startSample(): Promise<void> {
  return advance('Sample: a synthetic quay', 'Simulating a laser scan…', async () =>
    submit(await loadSample(), { engine: settings.value.engine }),
  );
}
