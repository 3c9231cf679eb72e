import { randomUUID } from 'node:crypto';
import { closeSync, fchmodSync, fsyncSync, openSync, renameSync, rmSync, statSync, writeFile } from 'node:fs';
import { access, constants, realpath } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { IsofrontError } from '../../core/errors.ts';
import { usageError } from '../flags.ts';
import { identityOf, type InputFile } from './input-files.ts';
import { reasonOf } from './system-error.ts';

/** A place that was found fit to be written. */
export interface OutputFile {
  /** As the user typed it. */
  path: string;
  /** The file to replace, at the end of any symbolic links. */
  target: string;
  /** The permissions of that file, if it exists. */
  mode?: number;
}

type Pieces = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

const append = promisify(writeFile);

/** Drafts are made and renamed synchronously, so a signal's handler always finds this true. */
const drafts = new Set<string>();

/** Deletes every file that is not yet whole. */
export function discardDrafts(): void {
  for (const draft of drafts) rmSync(draft, { force: true });
  drafts.clear();
}

/** A draft lies in its target's folder, as a rename is one step only within a file system. */
function openDraft(target: string): { draft: string; descriptor: number } {
  const draft = join(dirname(target), `.isofront-${randomUUID()}.part`);
  const descriptor = openSync(draft, 'wx');
  drafts.add(draft);
  return { draft, descriptor };
}

function unwritable(path: string, cause: unknown): unknown {
  const { code, syscall } = cause as NodeJS.ErrnoException;
  if (!syscall) return cause;
  const full = code === 'ENOSPC' || code === 'EDQUOT' || code === 'EFBIG';
  const advice = full ? 'Make room, or write elsewhere.' : 'Check that its folder exists and may be written.';
  const message = `Cannot write ${path}: ${reasonOf(cause)}. ${advice}`;
  return new IsofrontError(full ? 'storage-full' : 'storage-failed', message, { cause });
}

/** Refuses a path that is an input or cannot be written, before any work is spent. Leaves nothing behind. */
export async function checkOutput(path: string, inputs: InputFile[]): Promise<OutputFile> {
  try {
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
    const input = stats && inputs.find(({ identity }) => identity === identityOf(stats));
    if (input)
      throw usageError(`Writing ${path} would overwrite the input ${input.path}. Choose another name.`);
    if (stats?.isFile() === false || /[\\/]$/.test(path))
      throw new IsofrontError(
        'storage-failed',
        `Cannot write ${path}: it is not a plain file. Choose another name.`,
      );
    if (stats) await access(path, constants.W_OK);
    const target = stats ? await realpath(path) : path;
    closeSync(openDraft(target).descriptor);
    return { path, target, mode: stats && Number(stats.mode) & 0o777 };
  } catch (cause) {
    throw unwritable(path, cause);
  } finally {
    discardDrafts();
  }
}

async function writeDraft({ path, target, mode }: OutputFile, pieces: Pieces): Promise<string> {
  try {
    const { draft, descriptor } = openDraft(target);
    try {
      if (mode !== undefined) fchmodSync(descriptor, mode);
      for await (const piece of pieces) await append(descriptor, piece);
      // Otherwise a power cut could keep the new name and lose the bytes.
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    return draft;
  } catch (cause) {
    throw unwritable(path, cause);
  }
}

/** Writes files that belong together. None takes its name until all are whole. */
export async function writeOutputs(files: [OutputFile, Pieces][]): Promise<void> {
  try {
    const whole: [OutputFile, string][] = [];
    for (const [output, pieces] of files) whole.push([output, await writeDraft(output, pieces)]);
    for (const [{ path, target }, draft] of whole) {
      try {
        renameSync(draft, target);
      } catch (cause) {
        throw unwritable(path, cause);
      }
    }
  } finally {
    discardDrafts();
  }
}
