import type { ByteSource } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { latin1 } from '../bytes/byte-reader.ts';
import { refuseForeign } from './foreign-formats.ts';
import type { PointReader, ReadOptions } from './point-reader.ts';
import { openKitti } from '../kitti/read.ts';
import { isObj, openObj } from '../obj/read.ts';
import { openLas } from '../las/read.ts';
import { openNpy } from '../npy/read.ts';
import { openPly } from '../ply/read.ts';
import { openPtx } from '../text/read-ptx.ts';
import { openText } from '../text/read.ts';
import { detectEncoding } from '../text/blocks.ts';

interface Format {
  /** Matches the first bytes of a file, read as Latin-1 or UTF-16, after any byte-order mark. */
  signature: RegExp;
  open(source: ByteSource, options: ReadOptions): Promise<PointReader>;
}

const SIGNATURE_BYTES = 1024;

/** The first row that matches wins. KITTI, OBJ and text have no signature, and are tried on what is left. */
const FORMATS: Format[] = [
  { signature: /^LASF/, open: openLas },
  { signature: /^\s*ply[ \t]*[\r\n]/i, open: openPly },
  { signature: /^ASTM-E57/, open: async (source) => (await import('../e57/read.ts')).openE57(source) },
  { signature: /^.NUMPY/, open: openNpy },
  {
    signature:
      /^(# \.PCD v|VERSION[ \t]+[\d.]+\s+FIELDS\s|(FIELDS|COLUMNS)[ \t].*\s+(SIZE|TYPE|COUNT|WIDTH|POINTS)\s)/m,
    open: async (source) => (await import('../pcd/read.ts')).openPcd(source),
  },
  // Two counts, then the scanner's position and axes, then the first row of a matrix.
  {
    signature:
      /^\s*(\d+[ \t]*[\r\n]\s*){2}(\S+([ \t]+\S+){2}[ \t]*[\r\n]\s*){4}\S+([ \t]+\S+){3}[ \t]*[\r\n]/,
    open: openPtx,
  },
];

/** Recognises a file, gzipped or not, by its content and reads its header. */
export async function openFile(
  file: ByteSource,
  options: ReadOptions,
  isUnpacked: boolean = false,
): Promise<PointReader> {
  const source = isUnpacked ? file : await unpacked(file, options);
  if (source.size === 0) {
    const message = 'The file is empty: it has no bytes. Copy, download or export it again.';
    throw new IsofrontError('empty-input', message);
  }
  const bytes = await source.read(0, SIGNATURE_BYTES);
  const { label, start } = detectEncoding(bytes);
  const head = label === 'utf-8' ? latin1(bytes.subarray(start)) : new TextDecoder(label).decode(bytes);
  const format = FORMATS.find(({ signature }) => signature.test(head));
  if (format) return format.open(source, options);
  const kitti = await openKitti(source);
  if (kitti) return kitti;
  refuseForeign(head, source.name);
  return (await isObj(source)) ? openObj(source) : openText(source, options);
}

export async function isGzipped(file: ByteSource): Promise<boolean> {
  const [first, second, method = 8] = await file.read(0, 3);
  return first === 0x1f && second === 0x8b && method === 8;
}

/** Whether a file starts as a zip archive does: with an entry, with its end if it is empty, or with the mark of a split one. */
export async function isZipped(file: ByteSource): Promise<boolean> {
  return ['PK\x03\x04', 'PK\x05\x06', 'PK\x07\x08'].includes(latin1(await file.read(0, 4)));
}

async function unpacked(file: ByteSource, { signal }: ReadOptions): Promise<ByteSource> {
  if (!(await isGzipped(file))) return file;
  return (await import('../bytes/gzip-source.ts')).gzipSource(file, signal);
}
