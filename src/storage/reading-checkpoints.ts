import type { ReadingCheckpoints } from '../core/solver/engine.ts';
import { entryOf, readChunk } from './chunks.ts';
import type { Database } from './database.ts';
import { READING_PART } from './schema.ts';

/**
 * The sites that a job has read so far. New blocks and the record that counts them are written in one step.
 * @param isStored As for `StoredCheckpoints`.
 */
export function storedReading(
  db: Database,
  job: string,
  onChange: () => Promise<void>,
  isStored?: Promise<void>,
): ReadingCheckpoints {
  let isNew = isStored !== undefined;
  return {
    load: async () => (isNew ? undefined : (await db.job(job))?.reading),
    async append(state, blocks, fraction) {
      const first = state.blocks - blocks.length;
      const chunks = blocks.map((block, i) =>
        entryOf([job, READING_PART, first + i, 0], block.slice().buffer),
      );
      await isStored;
      isNew = false;
      await db.update(
        job,
        (record) =>
          record && {
            ...record,
            reading: state,
            savedFraction: Math.max(fraction, record.savedFraction),
            crashes: 0,
          },
        { chunks },
      );
      await onChange();
    },
    read: async (index) => new Uint32Array(await readChunk(db, [job, READING_PART, index, 0])),
  };
}
