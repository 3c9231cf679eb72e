import { openCopcPart } from '../../cloud/download-copc.ts';
import { download, fileNameOf } from '../../cloud/download.ts';
import { receivePoints } from '../../cloud/receive-points.ts';
import type { PointInput } from '../../core/cloud.ts';
import type { JobInfo } from '../../core/job/job.ts';
import type { JobOptions } from '../../core/job/kinds.ts';
import type { LocalPoints } from '../../core/job/protocol.ts';
import { neededBox } from '../../core/solver/counted-box.ts';
import { GrowingRun, saveNote, type DownloadNote } from '../../storage/downloads.ts';
import { storeInput, type InputTarget } from '../../storage/inputs.ts';
import type { InputRecord } from '../../storage/schema.ts';
import type { WorkerParts } from '../parts.ts';

export type NewInput = LocalPoints<Blob> | { url: string };

type Version = DownloadNote['version'];

/** One input on its way into the database. */
interface Transfer extends InputTarget {
  signal: AbortSignal;
  onSize(size: number): void;
  /** Resolves once a later worker would know that the stored bytes are of this version. */
  onVersion(version: Version): Promise<void>;
}

export function sizeOf(input: PointInput): number {
  return input.type === 'file' ? input.bytes.size : input.positions.size + (input.colors?.size ?? 0);
}

/** Stores the file at a URL. With `begun`, it goes on from the bytes that are stored of that version. */
async function storeWholeFile(transfer: Transfer, url: string, begun: Version): Promise<InputRecord> {
  const { db, owner, place, signal, onBytes } = transfer;
  const run = new GrowingRun(db, owner, place);
  async function* stored(): AsyncGenerator<Uint8Array> {
    for await (const piece of run.reopen()) {
      onBytes(piece.length);
      yield piece;
    }
  }
  let [version, noted] = [begun, JSON.stringify(begun)];
  const pieces = download(url, {
    signal,
    begun: begun && { version: { size: undefined, ...begun }, pieces: stored() },
    onProgress: (_, size) => transfer.onSize(size ?? Infinity),
    onVersion: (found) => (version = found),
  });
  try {
    for await (const piece of pieces) {
      onBytes(piece.length);
      if (noted !== (noted = JSON.stringify(version))) await transfer.onVersion(version);
      await run.add(piece);
    }
  } catch (error) {
    await run.close().catch(() => undefined);
    throw error;
  }
  return { type: 'file', name: fileNameOf(url), bytes: await run.close() };
}

/** Of a COPC file, only what the job needs. */
async function storeUrl(
  transfer: Transfer,
  url: string,
  options: JobOptions,
  begun: Version,
): Promise<InputRecord> {
  const within = options.kind === 'distance' && !begun ? neededBox(options) : undefined;
  const copc = within && (await openCopcPart(url, within, { signal: transfer.signal }));
  if (!copc) return storeWholeFile(transfer, url, begun);
  const { size, ranges, pieces } = copc;
  transfer.onSize(ranges.reduce((sum, [, length]) => sum + length, 0));
  return storeInput(transfer, { type: 'stream', name: fileNameOf(url), pieces, part: { size, ranges } });
}

/**
 * Copies a new job's inputs into the database, one after another, and shows how far they are. While only URLs are
 * left, a note tells a later worker how to go on; `resumed` is such a note.
 */
export async function storeInputs(
  { db, jobStore }: WorkerParts,
  { info, options, resumed }: { info: JobInfo; options: JobOptions; resumed?: DownloadNote },
  inputs: NewInput[],
  signal: AbortSignal,
): Promise<InputRecord[]> {
  const done = [...(resumed?.done ?? [])];
  const count = done.length + inputs.length;
  let storedBytes = 0;
  for (const [turn, sent] of inputs.entries()) {
    const place = done.length;
    const urls = inputs.slice(turn).flatMap((input) => ('url' in input ? [input.url] : []));
    let [received, total] = [0, Infinity];
    const transfer: Transfer = {
      db,
      owner: info.id,
      place,
      signal,
      onSize: (size) => void (total = size),
      async onVersion(version) {
        if (urls.length === count - place)
          await saveNote(db, info.id, { name: info.name, options, urls, done, version });
      },
      onBytes(bytes) {
        signal.throwIfAborted();
        [received, storedBytes] = [received + bytes, storedBytes + bytes];
        const inputFraction = (place + Math.min(1, received / total)) / count;
        jobStore.showArrival({ ...info, storedBytes, inputFraction });
      },
    };
    if ('url' in sent) {
      const begun = turn === 0 ? resumed?.version : undefined;
      if (turn > 0) await transfer.onVersion(undefined);
      done.push(await storeUrl(transfer, sent.url, options, begun));
    } else {
      const input = receivePoints(sent);
      total = sizeOf(input);
      done.push(await storeInput(transfer, input));
    }
  }
  signal.throwIfAborted();
  return done;
}
