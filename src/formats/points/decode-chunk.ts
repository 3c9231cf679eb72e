import { decodeRecords, type RecordLayout } from '../bytes/record-decoder.ts';
import type { E57Records } from '../e57/records.ts';
import { decodeLasPoints, type LasLayout } from '../las/points.ts';
import { decodeLazChunk, type LazLayout } from '../las/read-laz.ts';
import { parseTable, type TableBlock } from '../text/table.ts';
import type { DecodedChunk, Encoding } from './point-reader.ts';

/** The settings of each `Encoding`. */
interface Settings {
  las: LasLayout;
  laz: LazLayout;
  records: RecordLayout;
  e57: E57Records;
  table: TableBlock;
}

type Decoders = {
  [Name in Encoding]: (
    bytes: Uint8Array,
    settings: Settings[Name],
    lazWasm?: ArrayBuffer,
  ) => DecodedChunk | Promise<DecodedChunk>;
};

const DECODERS: Decoders = {
  las: (bytes, layout) => ({ runs: [decodeLasPoints(bytes, layout)] }),
  laz: async (bytes, layout, lazWasm) => ({ runs: await decodeLazChunk(bytes, layout, lazWasm!) }),
  records: (bytes, layout) => ({ runs: [decodeRecords(bytes, layout, 0)] }),
  e57: async (bytes, records) => ({
    runs: (await import('../e57/records.ts')).decodeE57Records(bytes, records),
  }),
  table: parseTable,
};

/** Decodes a `PackedChunk`, on any thread. The result does not refer to `bytes`. */
export async function decodeChunk<Name extends Encoding>(
  encoding: Name,
  bytes: Uint8Array,
  settings: unknown,
  lazWasm?: ArrayBuffer,
): Promise<DecodedChunk> {
  return DECODERS[encoding](bytes, settings as Settings[Name], lazWasm);
}
