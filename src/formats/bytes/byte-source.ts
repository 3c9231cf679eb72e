import type { ByteSource } from '../../core/cloud.ts';
import { IsofrontError, messageOf } from '../../core/errors.ts';

/** Reads a Blob or File piece by piece. `name` defaults to the File's own. */
export function blobSource(blob: Blob, name: string = fileNameOf(blob)): ByteSource {
  return {
    name,
    size: blob.size,
    blob,
    async read(offset: number, length: number): Promise<Uint8Array> {
      try {
        return new Uint8Array(await blob.slice(offset, offset + length).arrayBuffer());
      } catch (cause) {
        const message =
          `${name || 'The file'} could not be read (${messageOf(cause)}). ` +
          'It may have been moved or changed since it was chosen: choose it again.';
        throw new IsofrontError('read-failed', message, { cause });
      }
    },
  };
}

/** Reads bytes in memory, without copying them. They must not change while the source is in use. */
export function bytesSource(bytes: Uint8Array, name: string = ''): ByteSource {
  return {
    name,
    size: bytes.length,
    read: (offset: number, length: number) => Promise.resolve(bytes.subarray(offset, offset + length)),
  };
}

function fileNameOf(blob: Blob): string {
  return 'name' in blob && typeof blob.name === 'string' ? blob.name : '';
}
