import type { ByteSource } from '../../core/cloud.ts';
import { gunzip, unpackedName } from './gzip-stream.ts';
import { unpackedSource } from './unpacked-source.ts';

/** The content of a gzip file, readable in any order. Up to `keptBytes` of it are unpacked only once. */
export function gzipSource(
  packed: ByteSource,
  signal?: AbortSignal,
  keptBytes?: number,
): Promise<ByteSource> {
  return unpackedSource(unpackedName(packed.name), () => gunzip(packed, signal), keptBytes);
}
