import type { ByteSource, Columns } from '../core/cloud.ts';
import { spareBuffer } from '../core/spare-buffers.ts';
import { ONE_THREAD, type Task } from '../core/threads.ts';
import { readSpare } from '../formats/bytes/byte-reader.ts';
import { bytesSource } from '../formats/bytes/byte-source.ts';
import { lazWasmOf } from '../formats/las/laz-codec.ts';
import { decodeChunk } from '../formats/points/decode-chunk.ts';
import { openFile } from '../formats/points/open-file.ts';
import type {
  Chunk,
  DecodedChunk,
  Encoding,
  PointReader,
  PointRun,
  ReadOptions,
} from '../formats/points/point-reader.ts';
import { findAbsent } from './survey/absent.ts';
import { addMeasures, finitePart, measure, pointsWhere, type Measure } from './survey/measure.ts';

/** A file whose chunks cannot be decoded apart goes to a helper whole, if it is no larger than this. */
const WHOLE_FILE_BYTES = 2 ** 25;

/** The usable points of a chunk. */
export interface ReadChunk extends DecodedChunk {
  /** Only if it was asked for. */
  measure?: Measure;
}

/** What is done with a chunk's records. */
export interface ChunkPlan {
  measures: boolean;
  /** Keeps all that are finite. */
  everyPoint: boolean;
  isWholeInput: boolean;
}

interface Request {
  encoding: Encoding | 'file';
  bytes: Uint8Array<ArrayBuffer>;
  settings: unknown;
  plan: ChunkPlan;
}

/** What a whole file is read with. Its tally is its warnings. */
interface FileSettings {
  name: string;
  columns?: Columns;
}

function finish({ runs, tally }: DecodedChunk, { measures, everyPoint, isWholeInput }: ChunkPlan): ReadChunk {
  const found = everyPoint ? undefined : findAbsent(runs, isWholeInput);
  const present = runs.map(({ positions, colors, classes }, i) => {
    const [run, absent] = [{ positions, colors, classes }, found?.points[i]];
    return absent?.size ? pointsWhere(run, (point) => !absent.has(point)) : run;
  });
  const usable = present.map(finitePart);
  const measureRun = (run: PointRun, i: number): Measure =>
    measure(run, (present[i].positions.length - run.positions.length) / 3);
  return {
    runs: usable.filter(({ positions }) => positions.length > 0),
    tally,
    ...(measures && {
      measure: usable.map(measureRun).reduce(addMeasures, { dropped: 0, absent: found?.absent }),
    }),
  };
}

async function decodeFile(bytes: Uint8Array, { name, columns }: FileSettings): Promise<DecodedChunk> {
  const reader = await openFile(bytesSource(bytes, name), {
    columns,
    loadLazWasm: () => Promise.reject(new Error('LAZ has chunks.')),
  });
  const [runs, warnings]: [PointRun[], string[]] = [[], []];
  for await (const chunk of reader.read((warning) => warnings.push(warning))) {
    if ('load' in chunk) throw new Error('A sequential reader gave a packed chunk.');
    runs.push(chunk);
  }
  return { runs, tally: warnings };
}

/** Its context is the LAZ decoder's bytes. */
export const decodeTask: Task<Request, ReadChunk, ArrayBuffer | undefined> = {
  name: 'decode',
  async run({ encoding, bytes, settings, plan }, lazWasm) {
    const decoded = await (encoding === 'file'
      ? decodeFile(bytes, settings as FileSettings)
      : decodeChunk(encoding, bytes, settings, lazWasm));
    spareBuffer(bytes.buffer);
    return finish(decoded, plan);
  },
};

/** A chunk, or a whole file that stands for one. */
export type ScanChunk =
  | Chunk
  | { encoding: 'file'; settings: FileSettings; progress: number; load(): Promise<Uint8Array<ArrayBuffer>> };

/** A reader as a scan takes it. */
export interface ScanReader extends Omit<PointReader, 'read'> {
  read(warn: (message: string) => void): AsyncIterable<ScanChunk> | Iterable<ScanChunk>;
}

/** Where a scan has several files, one that must be read from start to end is still work for a helper. */
export function asOneChunk(
  reader: PointReader,
  source: ByteSource,
  columns: Columns | undefined,
): ScanReader {
  if (!reader.isSequential || source.size > WHOLE_FILE_BYTES) return reader;
  return {
    ...reader,
    read: () => [
      {
        encoding: 'file',
        settings: { name: source.name, columns },
        progress: 1,
        load: () => readSpare(source, 0, source.size),
      },
    ],
    tally: {
      add: (_, warnings) => warnings,
      finish: (warnings, warn) => (warnings as string[]).forEach((warning) => warn(warning)),
    },
  };
}

/** Decodes a chunk: on a helper if it is packed. */
export async function readChunk(chunk: ScanChunk, plan: ChunkPlan, options: ReadOptions): Promise<ReadChunk> {
  if (!('load' in chunk)) return finish({ runs: [chunk] }, plan);
  const { encoding, settings } = chunk;
  const { threads = ONE_THREAD, signal } = options;
  const [bytes, context] = await Promise.all([
    chunk.load(),
    encoding === 'laz' ? lazWasmOf(options) : undefined,
  ]);
  return threads.run(decodeTask, { encoding, bytes, settings, plan }, { context, signal });
}
