import type { ByteSource } from '../core/cloud.ts';
import { IsofrontError } from '../core/errors.ts';
import { latin1 } from './byte-reader.ts';
import type { PointReader, ReadOptions } from './point-reader.ts';
import { openLas } from './read-las.ts';

interface Format {
  /** Matches the first bytes of a file, read as Latin-1. */
  signature: RegExp;
  open(source: ByteSource, options: ReadOptions): Promise<PointReader>;
}

const SIGNATURE_BYTES = 1024;

/** The first row that matches wins. */
const FORMATS: Format[] = [{ signature: /^LASF/, open: openLas }];

/** Recognises a file by its content and reads its header. */
export async function openFile(source: ByteSource, options: ReadOptions): Promise<PointReader> {
  if (source.size === 0) {
    const message = 'The file is empty: it has no bytes. Copy, download or export it again.';
    throw new IsofrontError('empty-input', message);
  }
  const head = latin1(await source.read(0, SIGNATURE_BYTES));
  const format = FORMATS.find(({ signature }) => signature.test(head));
  if (!format) throw new IsofrontError('unknown-format', 'The file is no point cloud.');
  return format.open(source, options);
}
