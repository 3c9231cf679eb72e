import { openCopcPart } from '../../cloud/download-copc.ts';
import { download, fileNameOf } from '../../cloud/download.ts';
import { receivePoints } from '../../cloud/receive-points.ts';
import type { PointInput } from '../../core/cloud.ts';
import type { Box } from '../../core/grid/grid.ts';
import type { JobInfo } from '../../core/job/job.ts';
import type { LocalPoints } from '../../core/job/protocol.ts';
import { storeInput, type StreamedInput } from '../../storage/inputs.ts';
import type { InputRecord } from '../../storage/schema.ts';
import type { WorkerParts } from '../parts.ts';

export type NewInput = LocalPoints<Blob> | { url: string };

export function sizeOf(input: PointInput): number {
  return input.type === 'file' ? input.bytes.size : input.positions.size + (input.colors?.size ?? 0);
}

/** The file at a URL; of a COPC file, only what a job `within` a box needs. */
async function openUrl(
  url: string,
  within: Box | undefined,
  signal: AbortSignal,
  onSize: (size: number) => void,
): Promise<StreamedInput> {
  const name = fileNameOf(url);
  const copc = within && (await openCopcPart(url, within, { signal }));
  if (!copc)
    return {
      type: 'stream',
      name,
      pieces: download(url, { signal, onProgress: (_, size) => onSize(size ?? Infinity) }),
    };
  const { size, ranges, pieces } = copc;
  onSize(ranges.reduce((sum, [, length]) => sum + length, 0));
  return { type: 'stream', name, pieces, part: { size, ranges } };
}

/** Copies a new job's inputs into the database, one after another, and shows how far they are. */
export async function storeInputs(
  { db, jobStore }: WorkerParts,
  info: JobInfo,
  inputs: NewInput[],
  within: Box | undefined,
  signal: AbortSignal,
): Promise<InputRecord[]> {
  const records: InputRecord[] = [];
  let storedBytes = 0;
  for (const [place, sent] of inputs.entries()) {
    let [done, total] = [0, Infinity];
    const input =
      'url' in sent ? await openUrl(sent.url, within, signal, (size) => (total = size)) : receivePoints(sent);
    if (input.type !== 'stream') total = sizeOf(input);
    const onBytes = (count: number): void => {
      signal.throwIfAborted();
      [done, storedBytes] = [done + count, storedBytes + count];
      jobStore.showArrival({
        ...info,
        storedBytes,
        inputFraction: (place + Math.min(1, done / total)) / inputs.length,
      });
    };
    records.push(await storeInput({ db, owner: info.id, place, onBytes }, input));
  }
  signal.throwIfAborted();
  return records;
}
