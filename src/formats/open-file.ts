import type { ByteSource } from '../core/cloud.ts';
import { IsofrontError } from '../core/errors.ts';
import { latin1 } from './byte-reader.ts';
import { unknownFormat, type PointReader, type ReadOptions } from './point-reader.ts';
import { openLas } from './read-las.ts';
import { openPly } from './read-ply.ts';
import { openText } from './read-text.ts';

interface Format {
  /** Matches the first bytes of a file, read as Latin-1. */
  signature: RegExp;
  open(source: ByteSource, options: ReadOptions): Promise<PointReader>;
}

const SIGNATURE_BYTES = 1024;

/** The first row that matches wins. Text has no signature, so it takes whatever is left. */
const FORMATS: Format[] = [
  { signature: /^LASF/, open: openLas },
  { signature: /^(ï»¿)?\s*ply[ \t]*[\r\n]/i, open: openPly },
  { signature: /^ASTM-E57/, open: notRead('E57') },
  { signature: /^.NUMPY/, open: notRead('NPY') },
  // These hold lines of numbers, which the text reader would take for finished points.
  { signature: /^FIELDS .*[\r\n]+SIZE /m, open: notRead('PCD') },
  { signature: /^(\d+\s*\n){2}(\S+( \S+){2} *\r?\n){4}(\S+( \S+){3} *\r?\n){4}/, open: notRead('PTX') },
  {
    signature: /^(C?N?OFF\s|# vtk |NRRD\d|ncols\s|solid\s[^]*facet normal)/,
    open: notPoints('a mesh, a raster or a volume'),
  },
  {
    signature: /^\s*(\[\s*[{[\d]|\{\s*"|<(\?xml|!doctype|html))/i,
    open: notPoints('JSON, XML or a web page'),
  },
  // eslint-disable-next-line no-control-regex -- the signatures of gzip and zip
  { signature: /^(\x1f.\x08|PK\x03\x04)/, open: notUnpacked },
];

/** Recognises a file by its content and reads its header. */
export async function openFile(source: ByteSource, options: ReadOptions): Promise<PointReader> {
  if (source.size === 0) {
    const message = 'The file is empty: it has no bytes. Copy, download or export it again.';
    throw new IsofrontError('empty-input', message);
  }
  const head = latin1(await source.read(0, SIGNATURE_BYTES));
  const format = FORMATS.find(({ signature }) => signature.test(head));
  return (format?.open ?? openText)(source, options);
}

function notRead(name: string): Format['open'] {
  const message = `${name} is not supported. Convert the file to LAS, LAZ, PLY or XYZ text.`;
  return () => Promise.reject(new IsofrontError('unsupported-format', message));
}

function notPoints(kind: string): Format['open'] {
  return () => Promise.reject(unknownFormat(`it is ${kind}`));
}

function notUnpacked(): Promise<never> {
  const message = 'The file is a gzip or zip archive. Unpack it, and choose the point cloud inside.';
  return Promise.reject(new IsofrontError('unsupported-format', message));
}
