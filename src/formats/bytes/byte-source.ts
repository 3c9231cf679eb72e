import type { ByteSource } from '../../core/cloud.ts';
import { IsofrontError, messageOf } from '../../core/errors.ts';
import { BlobStream } from '../../core/blob-stream.ts';
import { createMutex } from '../../core/mutex.ts';

/** Bytes that one stream reads. */
const STREAM_BYTES = 2 ** 26;

/** Reads a Blob or File piece by piece. `name` defaults to the File's own. */
export function blobSource(blob: Blob, name: string = fileNameOf(blob)): ByteSource {
  const inTurn = createMutex();
  let open: { stream: BlobStream; at: number; end: number } | undefined;

  async function explained<T>(read: () => Promise<T>): Promise<T> {
    try {
      return await read();
    } catch (cause) {
      const message =
        `${name || 'The file'} could not be read (${messageOf(cause)}). ` +
        'It may have been moved or changed since it was chosen: choose it again.';
      throw new IsofrontError('read-failed', message, { cause });
    }
  }

  async function stream(
    offset: number,
    length: number,
    buffer: ArrayBuffer,
  ): Promise<Uint8Array<ArrayBuffer>> {
    const stop = Math.min(blob.size, offset + length);
    if (open?.at !== offset || stop > open.end) {
      open?.stream.close();
      const end = open?.at === offset ? Math.max(stop, offset + STREAM_BYTES) : stop;
      open = { stream: new BlobStream(blob.slice(offset, end)), at: offset, end };
    }
    const bytes = await open.stream.fill(buffer, Math.max(0, stop - offset));
    open.at = stop;
    if (stop === blob.size) {
      open.stream.close();
      open = undefined;
    }
    return bytes;
  }

  return {
    name,
    size: blob.size,
    blob,
    read: (offset, length) =>
      explained(async () => new Uint8Array(await blob.slice(offset, offset + length).arrayBuffer())),
    readInto: (offset, length, buffer) => inTurn(() => explained(() => stream(offset, length, buffer))),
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
