import type { ByteSource } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { latin1 } from '../bytes/byte-reader.ts';
import { unknownFormat, type PointReader, type ReadOptions } from './point-reader.ts';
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

/** The first row that matches wins. Text has no signature, so it takes whatever is left. */
const FORMATS: Format[] = [
  // eslint-disable-next-line no-control-regex -- zip, tar, and gzip inside gzip
  { signature: /^(PK\x03\x04|[^]{257}ustar[\0 ]|\x1f.\x08)/, open: notUnpacked },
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
  {
    signature: /^(C?N?OFF\s|# vtk |NRRD\d|ncols\s|solid\s[^]*facet normal)/,
    open: notPoints('a mesh, a raster or a volume'),
  },
  {
    signature: /^\s*(\[\s*[{[\d]|\{\s*"|<(\?xml|!doctype|html))/i,
    open: notPoints('JSON, XML or a web page'),
  },
];

/** Recognises a file, gzipped or not, by its content and reads its header. */
export async function openFile(
  file: ByteSource,
  options: ReadOptions,
  isUnpacked: boolean = false,
): Promise<PointReader> {
  const source = isUnpacked ? file : await unpacked(file, options.signal);
  if (source.size === 0) {
    const message = 'The file is empty: it has no bytes. Copy, download or export it again.';
    throw new IsofrontError('empty-input', message);
  }
  const bytes = await source.read(0, SIGNATURE_BYTES);
  const { label, start } = detectEncoding(bytes);
  const head = label === 'utf-8' ? latin1(bytes.subarray(start)) : new TextDecoder(label).decode(bytes);
  const format = FORMATS.find(({ signature }) => signature.test(head));
  return (format?.open ?? openText)(source, options);
}

export async function isGzipped(file: ByteSource): Promise<boolean> {
  const [first, second] = await file.read(0, 2);
  return first === 0x1f && second === 0x8b;
}

async function unpacked(file: ByteSource, signal?: AbortSignal): Promise<ByteSource> {
  if (!(await isGzipped(file))) return file;
  return (await import('../bytes/gzip-source.ts')).gzipSource(file, signal);
}

function notPoints(kind: string): Format['open'] {
  return () => Promise.reject(unknownFormat(`it is ${kind}`));
}

function notUnpacked(): Promise<never> {
  const message =
    'The file is a zip or tar archive, or is gzipped twice. Unpack it, and choose the point cloud inside.';
  return Promise.reject(new IsofrontError('unsupported-format', message));
}
