import type { ByteSource } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { memoized } from '../../core/memoized.ts';
import { joinBytes } from '../bytes/byte-reader.ts';
import { bytesSource } from '../bytes/byte-source.ts';
import { checkExpansion } from '../bytes/inflate-limits.ts';
import { unpackedSource } from '../bytes/unpacked-source.ts';
import { extensionOf, hasForeignName } from '../points/foreign-formats.ts';
import { openFile } from '../points/open-file.ts';
import { counted, quoted, unknownFormat, type ReadOptions } from '../points/point-reader.ts';
import { readDirectory, type ZipEntry } from './directory.ts';
import { unzip } from './unzip.ts';

/** A scan in a zip archive. Nothing of it is unpacked until it is asked for. */
export interface ZippedScan extends ByteSource {
  /** Streams the content. `onProgress` is told what share is done. */
  unpack(onProgress?: (share: number) => void): AsyncGenerator<Uint8Array, void>;
  /** The content, checked, in a source that holds its memory only while it is in use. */
  open(): Promise<ByteSource>;
  /** What is odd about the archive. Only its first scan has any. */
  warnings: string[];
}

/** Folders, and what file managers add. */
const CLUTTER = /\/$|(^|\/)(__MACOSX\/|\.[^./])/;
const SCAN =
  /\.(la[sz]|e57|ply|pcd|ptx|pts|xyz|xyzrgb|xyzn|xyzi|npy|obj)(\.gz)?$|\.(txt|csv|tsv|asc|bin)\.gz$/i;
/** Extensions that scans share with other files, so that the content must tell. */
const DOUBTFUL = /^(txt|csv|tsv|asc|bin|dat|)$/;
const ARCHIVE = /^(zip|7z|rar|tar|tgz|gz|bz2|xz|zst)$/;
const NOTES = /(^|\/)(read_?me|licen[cs]e|copying)[^/]*$/i;
/** Tables of numbers that come with scans, and whose rows are not points on a surface. */
const COMPANION =
  /(^|[^a-z])(traj(ectory|ectories)?|poses?|calib(ration)?|cameras|images|times(tamps)?|gcps?)([^a-z/][^/]*)?$/i;
/** Enough for the rows that decide a table's layout, and a whole number of KITTI's records. */
const PROBE_BYTES = 80 * 1024;

/** The scans in a zip archive, in the order of its directory. There is at least one. */
export async function scansInZip(archive: ByteSource, options: ReadOptions): Promise<ZippedScan[]> {
  const files = (await readDirectory(archive)).filter(({ name, size }) => size > 0 && !CLUTTER.test(name));
  if (files.some(({ name }) => name === '[Content_Types].xml'))
    throw unknownFormat(
      'it is an Office document, such as an Excel workbook, whose table can be saved as CSV',
    );
  const candidates = files.filter(
    ({ name }) => SCAN.test(name) || (DOUBTFUL.test(extensionOf(name)) && !NOTES.test(name)),
  );
  // Entries may overlap, so the limit is on them all together.
  checkExpansion(
    'zip',
    archive.size,
    candidates.reduce((sum, { size }) => sum + size, 0),
  );

  const faults = new Map<ZipEntry, IsofrontError>();
  for (const entry of candidates) {
    const fault = SCAN.test(entry.name) ? undefined : await faultOf(archive, entry, options);
    if (fault) faults.set(entry, fault);
  }
  const readable = candidates.filter((entry) => !faults.has(entry));
  const surfaces = readable.filter(({ name }) => SCAN.test(name) || !COMPANION.test(name));
  const scans = new Set(surfaces.length > 0 ? surfaces : readable);
  if (scans.size === 0) throw withoutScans(files, faults);

  const isProse = (entry: ZipEntry): boolean =>
    /^(txt|)$/.test(extensionOf(entry.name)) &&
    /^(unknown-format|empty-input)$/.test(faults.get(entry)?.code ?? '');
  const leftOut = [
    ...candidates.filter((entry) => !scans.has(entry) && !isProse(entry)),
    ...files.filter(
      ({ name }) => !SCAN.test(name) && (hasForeignName(name) || ARCHIVE.test(extensionOf(name))),
    ),
  ];
  const warnings = warningsOf(files, leftOut, scans.size);
  return [...scans].map((entry, i) => scanOf(archive, entry, i === 0 ? warnings : [], options.signal));
}

function scanOf(archive: ByteSource, entry: ZipEntry, warnings: string[], signal?: AbortSignal): ZippedScan {
  const { name, size } = entry;
  const unpack: ZippedScan['unpack'] = (onProgress) => unzip(archive, entry, signal, onProgress);
  const open = (): Promise<ByteSource> => unpackedSource(name, unpack);
  const content = memoized(open);
  return {
    name,
    size,
    warnings,
    unpack,
    open,
    read: async (offset, length) => (await content()).read(offset, length),
  };
}

/** Why the start of an entry does not open as a scan, if it does not. */
async function faultOf(
  archive: ByteSource,
  entry: ZipEntry,
  options: ReadOptions,
): Promise<IsofrontError | undefined> {
  let head: Uint8Array = new Uint8Array(0);
  for await (const piece of unzip(archive, entry, options.signal)) {
    head = joinBytes(head, piece);
    if (head.length >= PROBE_BYTES) break;
  }
  try {
    await openFile(bytesSource(head.subarray(0, PROBE_BYTES), entry.name), options);
    return undefined;
  } catch (error) {
    if (!(error instanceof IsofrontError) || options.signal?.aborted) throw error;
    // A format with a signature finds its start cut off, and is a scan all the same.
    return error.code === 'corrupt-file' ? undefined : error;
  }
}

function listed(entries: ZipEntry[]): string {
  return (
    entries
      .slice(0, 5)
      .map(({ name }) => quoted(name))
      .join(', ') + (entries.length > 5 ? ' and more' : '')
  );
}

function withoutScans(files: ZipEntry[], faults: Map<ZipEntry, IsofrontError>): IsofrontError {
  const [largest] = [...faults].sort(([a], [b]) => b.size - a.size);
  if (largest && largest[1].code !== 'unknown-format')
    return new IsofrontError(largest[1].code, `${quoted(largest[0].name)}: ${largest[1].message}`);
  return unknownFormat(
    `it is a zip archive with ${files.length > 0 ? `no scan among ${listed(files)}` : 'nothing in it'}`,
  );
}

function warningsOf(files: ZipEntry[], leftOut: ZipEntry[], scans: number): string[] {
  const warnings: string[] = [];
  if (leftOut.length > 0)
    warnings.push(
      `Left out ${counted(leftOut.length, 'file')} of the zip archive that may hold points: ${listed(leftOut)}. ` +
        'Unpack the archive to try each by itself.',
    );
  const systems = files.filter(({ name }) => extensionOf(name) === 'prj');
  const other = systems.find(({ crc }) => crc !== systems[0].crc);
  if (other && scans > 1)
    warnings.push(
      `${listed([systems[0], other])} in the zip archive differ, so its scans may not share a CRS. Check that they line up.`,
    );
  return warnings;
}
