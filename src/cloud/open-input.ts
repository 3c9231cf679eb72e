import type { ByteSource, PointInput } from '../core/cloud.ts';
import { IsofrontError } from '../core/errors.ts';
import { isGzipped, isZipped, openFile } from '../formats/points/open-file.ts';
import { quoted, type ReadOptions } from '../formats/points/point-reader.ts';
import { openArrays } from '../formats/points/read-arrays.ts';
import type { ZippedScan } from '../formats/zip/scans.ts';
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

function isEntry(file: ByteSource): file is ZippedScan {
  return 'unpack' in file;
}

/** Whether a file must be unpacked before its header can be read. */
export async function isPacked(file: ByteSource): Promise<boolean> {
  return isEntry(file) || (await isGzipped(file)) || isZipped(file);
}

async function scansIn(archive: ByteSource, options: ReadOptions): Promise<ZippedScan[]> {
  return (await import('../formats/zip/scans.ts')).scansInZip(archive, options);
}

/** The same inputs, with the scans in each zip archive in its place, so that they are joined as any tiles are. */
export async function withZipsOpened(inputs: PointInput[], options: ReadOptions): Promise<PointInput[]> {
  // A job on a part of many tiles must not touch them all, so among several the name says which to look at.
  const mayBeZip = (file: ByteSource): boolean =>
    !isEntry(file) && (inputs.length === 1 || /\.zip$/i.test(file.name));
  const opened: PointInput[][] = [];
  for (const [place, input] of inputs.entries()) {
    try {
      const isArchive = input.type === 'file' && mayBeZip(input.bytes) && (await isZipped(input.bytes));
      opened.push(
        isArchive ? (await scansIn(input.bytes, options)).map((bytes) => ({ type: 'file', bytes })) : [input],
      );
    } catch (error) {
      throw blamed(error, inputs, place, options.signal);
    }
  }
  return opened.flat();
}

/** An archive that is one input can stand for one scan only. */
async function onlyScanIn(archive: ByteSource, options: ReadOptions): Promise<ZippedScan> {
  const scans = await scansIn(archive, options);
  if (scans.length === 1) return scans[0];
  const message = `The zip archive holds ${scans.length} scans. End its name in .zip, or unpack it and choose them.`;
  throw new IsofrontError('unsupported-format', message);
}

/** The content of a zip's entry, checked, and from the scan's store if it has one. */
async function unzipped(
  entry: ZippedScan,
  place: number,
  { store }: ReadOptions,
  onProgress: (share: number) => void,
): Promise<ByteSource> {
  if (!store) return entry.open();
  return { ...(await store.unpacked(place, () => entry.unpack(onProgress))), name: entry.name };
}

function withWarnings(reader: ScanReader, warnings: string[]): ScanReader {
  return {
    ...reader,
    read(warn) {
      for (const warning of warnings) warn(warning);
      return reader.read(warn);
    },
  };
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

/** Reads the header of one of a scan's inputs. `onUnpacking` is told what share of a packed file is done. */
export async function openInput(
  inputs: PointInput[],
  place: number,
  options: ReadOptions,
  onUnpacking: (share: number) => void,
): Promise<ScanReader> {
  const input = inputs[place];
  options.signal?.throwIfAborted();
  if (input.type === 'arrays') return openArrays(input);
  const file = input.bytes;
  const entry = isEntry(file) ? file : (await isZipped(file)) ? await onlyScanIn(file, options) : undefined;
  const source = await (entry
    ? unzipped(entry, place, options, onUnpacking)
    : unpacked(file, place, options, onUnpacking));
  const reader = await openFile(source, options, !entry && source !== file);
  const whole = inputs.length > 1 ? asOneChunk(reader, source, options.columns) : reader;
  return entry ? withWarnings(whole, entry.warnings) : whole;
}
