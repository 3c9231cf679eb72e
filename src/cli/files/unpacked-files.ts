import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { ByteSource, ScanStore } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { findInputs } from './input-files.ts';
import { reasonOf } from './system-error.ts';

const folders: string[] = [];

/** Deletes what was unpacked. */
export function discardUnpacked(): void {
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true });
}

async function unpackToFile(pieces: AsyncIterable<Uint8Array>): Promise<ByteSource> {
  try {
    folders.push(mkdtempSync(join(tmpdir(), 'isofront-')));
    const path = join(folders.at(-1)!, 'unpacked');
    await writeFile(path, pieces);
    return (await findInputs([path]))[0].bytes;
  } catch (cause) {
    if (cause instanceof IsofrontError) throw cause;
    const message = `Cannot unpack into ${tmpdir()}: ${reasonOf(cause)}. Free some space there, or set TMPDIR.`;
    throw new IsofrontError('storage-failed', message, { cause });
  }
}

/** Keeps the content of gzipped inputs in temporary files while the command runs, and complete surveys in memory. */
export function temporaryStore(): ScanStore {
  const unpacked = new Map<number, ByteSource>();
  const surveys = new Map<string, string>();
  return {
    loadSurvey: async (key) => surveys.get(key),
    saveSurvey: async (key, text, share) => void (share === 1 && surveys.set(key, text)),
    async unpacked(place, unpack) {
      if (!unpacked.has(place)) unpacked.set(place, await unpackToFile(unpack()));
      return unpacked.get(place)!;
    },
  };
}
