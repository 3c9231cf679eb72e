import type { ByteSource } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { ByteReader, spareCopy, viewOf } from '../bytes/byte-reader.ts';
import { FieldQueue } from './field.ts';
import { openPages, type E57Pages } from './pages.ts';
import type { E57Records } from './records.ts';
import { describeScan, type E57Scan } from './scan.ts';
import { childOf, childrenOf, readE57Xml } from './xml.ts';
import {
  checkPointLimit,
  corrupt,
  counted,
  type PointReader,
  type PackedChunk,
} from '../points/point-reader.ts';

const SECTION_HEADER_BYTES = 32;
const POINTS_SECTION = 1;
const PACKET = { index: 0, data: 1, empty: 2 };
/** A multiple of 8, so that each field of a chunk starts on a whole byte. */
const BATCH_RECORDS = 65_536;
/** How far the fields of a scan may run ahead of its slowest field. */
const MAX_BACKLOG_BYTES = 64 * 2 ** 20;

/** Opens an E57 file. All its scans make one cloud, each moved by its own pose. */
export async function openE57(source: ByteSource): Promise<PointReader> {
  const pages = await openPages(source);
  const root = await readE57Xml(pages);
  // In file order, each scan ends where the next starts, so no bytes are decoded twice.
  const scans = childrenOf(childOf(root, 'data3D'))
    .flatMap((scan) => describeScan(scan) ?? [])
    .sort((a, b) => a.fileOffset - b.fileOffset);
  const total = scans.reduce((sum, { records }) => sum + records, 0);
  checkPointLimit(total);
  const { size } = pages.content;
  const ends = scans.map((_, i) =>
    Math.min(size, i + 1 < scans.length ? pages.locate(scans[i + 1].fileOffset) : size),
  );
  scans.forEach((scan, i) => checkRoom(scan, ends[i] - pages.locate(scan.fileOffset)));
  const crs = childOf(root, 'coordinateMetadata')?.text.trim() || undefined;
  return {
    format: 'e57',
    async *read(): AsyncGenerator<PackedChunk> {
      let done = 0;
      for (const [i, scan] of scans.entries()) {
        for await (const { count, bytes } of readRecords(pages, scan, ends[i])) {
          done += count;
          yield {
            encoding: 'e57',
            settings: { scan, count } satisfies E57Records,
            load: async () => spareCopy(bytes),
            progress: done / total,
          };
        }
      }
    },
    describe: () => ({ crs, unit: 'metre' }),
  };
}

/** Constant fields take no room, but a record counts as one bit, so that a tiny file cannot give billions. */
function checkRoom(scan: E57Scan, bytes: number): void {
  const bits = [...scan.fields.values()].reduce((sum, field) => sum + field.bits, 0);
  if (bytes < SECTION_HEADER_BYTES || scan.records * Math.max(1, bits) > 8 * bytes) throw cutOff(scan);
}

interface Records {
  count: number;
  /** Those of each field in turn. */
  bytes: Uint8Array;
}

async function* readRecords(
  { content, locate }: E57Pages,
  scan: E57Scan,
  end: number,
): AsyncGenerator<Records> {
  const start = locate(scan.fileOffset);
  const section = viewOf(await content.read(start, SECTION_HEADER_BYTES));
  if (section.getUint8(0) !== POINTS_SECTION) throw damaged();
  const reader = new ByteReader(
    { ...content, size: end },
    Math.max(start, locate(Number(section.getBigUint64(16, true)))),
  );
  const queues = [...scan.fields.values()].map((field) => new FieldQueue(field));
  for (let left = scan.records; left > 0;) {
    const count = Math.min(left, BATCH_RECORDS);
    while (queues.some(({ available }) => available < count)) {
      await readPacket(reader, scan, queues);
      if (queues.reduce((sum, { backlog }) => sum + backlog, 0) > MAX_BACKLOG_BYTES) {
        const message =
          'The E57 file stores the fields of a point more than 64 MiB apart. Export it as LAS or PLY.';
        throw new IsofrontError('unsupported-format', message);
      }
    }
    left -= count;
    const fields = queues.map((queue) => queue.take(count));
    const bytes = new Uint8Array(fields.reduce((sum, { length }) => sum + length, 0));
    fields.reduce((at, field) => (bytes.set(field, at), at + field.length), 0);
    yield { count, bytes };
  }
}

/** A data packet is its type, flags, length less one, stream count, each stream's length, then the streams. */
async function readPacket(reader: ByteReader, scan: E57Scan, queues: FieldQueue[]): Promise<void> {
  const lead = await reader.peek(4);
  if (lead.length < 4) throw cutOff(scan);
  const length = viewOf(lead).getUint16(2, true) + 1;
  const packet = await reader.take(length);
  if (packet.length < length) throw cutOff(scan);
  if (length >= 4 && (packet[0] === PACKET.index || packet[0] === PACKET.empty)) return;
  const view = viewOf(packet);
  const starts = [6 + 2 * scan.streams];
  if (packet[0] !== PACKET.data || length < 6) throw damaged();
  if (view.getUint16(4, true) === 0) return;
  if (view.getUint16(4, true) !== scan.streams || starts[0] > length) throw damaged();
  for (let stream = 0; stream < scan.streams; stream++)
    starts.push(starts[stream] + view.getUint16(6 + 2 * stream, true));
  if (starts[scan.streams] > length) throw damaged();
  for (const queue of queues)
    queue.push(packet.subarray(starts[queue.field.stream], starts[queue.field.stream + 1]));
}

function cutOff({ records }: E57Scan): IsofrontError {
  return corrupt(`A scan of the E57 file promises ${counted(records, 'point')}, but its data is cut off`);
}

function damaged(): IsofrontError {
  return corrupt('The point data of the E57 file does not match its description');
}
