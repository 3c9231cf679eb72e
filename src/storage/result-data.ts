import type { ResultData } from '../core/job/kinds.ts';
import { runEntries, writeChunks } from './chunks.ts';
import type { Database } from './database.ts';
import { readRun } from './runs.ts';
import type { JobRecord, StoredArray } from './schema.ts';

const ARRAY_TYPES = { float64: Float64Array, float32: Float32Array, uint32: Uint32Array, uint8: Uint8Array };

/** Stores a result that is not a field. Its typed arrays become chunks, since every listing of the jobs reads their records. */
export async function storeData(
  db: Database,
  job: string,
  result: ResultData,
): Promise<Pick<JobRecord, 'data' | 'arrays'>> {
  const data: Record<string, unknown> = {};
  const arrays: Record<string, StoredArray> = {};
  await writeChunks(db, async (write) => {
    for (const [name, value] of Object.entries<unknown>({ ...result })) {
      const type = (Object.keys(ARRAY_TYPES) as StoredArray['type'][]).find(
        (each) => value instanceof ARRAY_TYPES[each],
      );
      if (!type) {
        data[name] = value;
        continue;
      }
      const array = value as ArrayBufferView<ArrayBuffer>;
      arrays[name] = { part: `result-${name}`, size: array.byteLength, type };
      for (const entry of runEntries(job, arrays[name].part, array)) await write(entry);
    }
  });
  return { data, arrays };
}

export async function readData(db: Database, { id, data, arrays = {} }: JobRecord): Promise<ResultData> {
  const result = { ...data };
  for (const [name, array] of Object.entries(arrays))
    result[name] = new ARRAY_TYPES[array.type](await readRun(db, id, array));
  return result as unknown as ResultData;
}
