import type { ByteSource, PointInput } from '../core/cloud.ts';
import { IsofrontError } from '../core/errors.ts';
import { isGzipped, openFile } from '../formats/points/open-file.ts';
import { quoted, type ReadOptions } from '../formats/points/point-reader.ts';
import { openArrays } from '../formats/points/read-arrays.ts';
import { asOneChunk, type ScanReader } from './chunks.ts';

export function nameOf(input: PointInput, place: number): string {
  return input.type === 'file' && input.bytes.name ? quoted(input.bytes.name) : `Input ${place + 1}`;
}

/** Names the input in an error, where there are several. */
export function blamed(
  error: unknown,
  inputs: PointInput[],
  place: number,
  signal: AbortSignal | undefined,
): unknown {
  if (inputs.length === 1 || !(error instanceof IsofrontError) || signal?.aborted) return error;
  return new IsofrontError(error.code, `${nameOf(inputs[place], place)}: ${error.message}`, { cause: error });
}

/** A gzipped file's content, from the scan's store. It is unpacked into that the first time. */
async function unpacked(
  file: ByteSource,
  place: number,
  options: ReadOptions,
  onProgress: (share: number) => void,
): Promise<ByteSource> {
  const { store, signal } = options;
  if (!store || !(await isGzipped(file))) return file;
  const { gunzip, unpackedName } = await import('../formats/bytes/gzip-stream.ts');
  const watched: ByteSource = {
    name: file.name,
    size: file.size,
    read(offset, length) {
      onProgress(offset / file.size);
      return file.read(offset, length);
    },
  };
  const content = await store.unpacked(place, () => gunzip(watched, signal));
  return { ...content, name: unpackedName(file.name) };
}

/** Reads the header of one of a scan's inputs. `onUnpacking` is told what share of a gzipped file is done. */
export async function openInput(
  inputs: PointInput[],
  place: number,
  options: ReadOptions,
  onUnpacking: (share: number) => void,
): Promise<ScanReader> {
  const input = inputs[place];
  options.signal?.throwIfAborted();
  if (input.type === 'arrays') return openArrays(input);
  const source = await unpacked(input.bytes, place, options, onUnpacking);
  const reader = await openFile(source, options, source !== input.bytes);
  return inputs.length > 1 ? asOneChunk(reader, source, options.columns) : reader;
}
