import { IsofrontError, messageOf } from '../../core/errors.ts';
import { BLOCK_BYTES } from '../bytes/byte-reader.ts';
import { RUN_POINTS, type LasLayout } from './points.ts';
import { corrupt, type ReadOptions } from '../points/point-reader.ts';

/** The part of laz-perf that we use. Its own typings need Emscripten's, which need the DOM. */
export interface LazPerf {
  /** Replaced whenever the heap grows. */
  HEAPU8: Uint8Array;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  ChunkDecoder: new () => {
    open(pointFormat: number, recordLength: number, chunk: number): void;
    getPoint(record: number): void;
    delete(): void;
  };
}

type CreateLazPerf = (settings: { wasmBinary: ArrayBuffer; printErr(): void }) => Promise<LazPerf>;

function notStarted(cause: unknown): IsofrontError {
  if (cause instanceof IsofrontError) return cause;
  const message =
    `The LAZ decoder could not be started (${messageOf(cause)}). Check that laz-perf.wasm is served, ` +
    "and that any Content-Security-Policy allows 'wasm-unsafe-eval'.";
  return new IsofrontError('worker-failed', message, { cause });
}

export function lazWasmOf(options: ReadOptions): Promise<ArrayBuffer> {
  return options.loadLazWasm().catch((cause: unknown) => Promise.reject(notStarted(cause)));
}

/** Starts a decoder with a heap of its own. */
export async function loadLazPerf(wasmBinary: ArrayBuffer): Promise<LazPerf> {
  try {
    const library = await import('laz-perf');
    // Bundlers differ on whether a CommonJS module's exports are named or under `default`.
    const exported = library as unknown as { create?: CreateLazPerf; default: { create: CreateLazPerf } };
    const create = exported.create ?? exported.default.create;
    return await withoutProcessHandlers(() => create({ wasmBinary, printErr: () => undefined }));
  } catch (cause) {
    throw notStarted(cause);
  }
}

interface NodeProcess {
  listeners?(event: string): unknown[];
  off(event: string, listener: unknown): void;
}

/**
 * In Node, each start of laz-perf adds handlers for the whole process. They would rethrow errors that
 * the host program handles, and keep every decoder's heap alive.
 */
function withoutProcessHandlers<Result>(start: () => Result): Result {
  const host = (globalThis as { process?: NodeProcess }).process;
  const events = ['uncaughtException', 'unhandledRejection'];
  const before = new Set(events.flatMap((event) => host?.listeners?.(event)));
  const result = start();
  for (const event of events)
    for (const listener of host?.listeners?.(event) ?? [])
      if (!before.has(listener)) host?.off(event, listener);
  return result;
}

/** Decompresses a chunk into runs of records. Each run is valid only until the next is asked for. */
export function* decompressChunk(
  lazPerf: LazPerf,
  chunk: Uint8Array,
  points: number,
  { pointFormat, recordLength }: LasLayout,
): Generator<Uint8Array> {
  const runPoints = Math.min(points, RUN_POINTS, Math.floor(BLOCK_BYTES / recordLength));
  const output = lazPerf._malloc(runPoints * recordLength + chunk.length);
  if (output === 0) throw new IsofrontError('out-of-memory', 'Memory ran out in LAZ data. Close other tabs.');
  const input = output + runPoints * recordLength;
  lazPerf.HEAPU8.set(chunk, input);
  // After a failure the heap is beyond trust, so nothing is freed: the whole instance is dropped.
  try {
    const decoder = new lazPerf.ChunkDecoder();
    decoder.open(pointFormat, recordLength, input);
    for (let done = 0; done < points; done += runPoints) {
      const end = output + Math.min(runPoints, points - done) * recordLength;
      for (let record = output; record < end; record += recordLength) decoder.getPoint(record);
      yield lazPerf.HEAPU8.subarray(output, end);
    }
    decoder.delete();
    lazPerf._free(output);
  } catch {
    throw corrupt('The compressed points of the LAZ file are damaged');
  }
}
