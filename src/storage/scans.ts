import { checksumOf } from '../core/checksum.ts';
import type { ByteSource, PointInput, ScanStore } from '../core/cloud.ts';
import { IsofrontError } from '../core/errors.ts';
import { RunReader } from './runs.ts';
import type { Database } from './database.ts';
import { storeRun } from './inputs.ts';
import type { InputRecord, ScanRecord } from './schema.ts';

/** Reads a file of which only some ranges are stored. */
export type OpenSparse = (
  name: string,
  size: number,
  ranges: [number, number][],
  stored: ByteSource,
) => ByteSource;

/** A scan's stored inputs, ready for the readers. They share one small cache. */
export function openInputs(
  db: Database,
  { id, inputs }: Pick<ScanRecord, 'id' | 'inputs'>,
  openSparse: OpenSparse,
): PointInput[] {
  const runs = new RunReader(db, id);
  return inputs.map((input: InputRecord): PointInput => {
    if (input.type === 'file') {
      const { name, bytes, part } = input;
      const stored = runs.open(bytes, name);
      return { type: 'file', bytes: part ? openSparse(name, part.size, part.ranges, stored) : stored };
    }
    const { positions, precision, colors } = input;
    return {
      type: 'arrays',
      positions: runs.open(positions),
      precision,
      colors: colors && runs.open(colors),
    };
  });
}

export async function readScan(db: Database, id: string | undefined): Promise<ScanRecord> {
  const scan = id === undefined ? undefined : await db.scan(id);
  if (scan) return scan;
  throw new IsofrontError('storage-damaged', 'The stored input of the job is missing. Submit the job again.');
}

function checksumOfText(text: string): number {
  return checksumOf(new TextEncoder().encode(text));
}

/** @param isStored For a scan that has no record yet. Nothing is kept until it resolves. */
export function scanStoreOf(db: Database, id: string, isStored?: Promise<void>): ScanStore {
  const runs = new RunReader(db, id);
  let isNew = isStored !== undefined;
  return {
    async loadSurvey(key) {
      const survey = isNew ? undefined : await db.survey(id, key);
      return survey && checksumOfText(survey.text) === survey.checksum ? survey.text : undefined;
    },
    async saveSurvey(key, text, share) {
      await isStored;
      isNew = false;
      await db.putSurvey(id, key, { text, checksum: checksumOfText(text), share });
    },
    async unpacked(place, unpack) {
      await isStored;
      const kept = (await readScan(db, id)).unpacked?.[place];
      if (kept) return runs.open(kept);
      const bytes = await storeRun({ db, owner: id, place, onBytes: () => undefined }, '-unpacked', {
        pieces: unpack(),
      });
      await db.updateScan(id, (scan) => ({ ...scan, unpacked: { ...scan.unpacked, [place]: bytes } }));
      return runs.open(bytes);
    },
  };
}
