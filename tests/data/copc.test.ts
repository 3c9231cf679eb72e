import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { viewOf } from '../../src/formats/bytes/byte-reader.ts';
import { bytesSource } from '../../src/formats/bytes/byte-source.ts';
import { copcChunkBoxes } from '../../src/formats/las/copc.ts';
import { readLasHeader } from '../../src/formats/las/header.ts';
import { readChunkTable, TABLE_POINTER_BYTES } from '../../src/formats/las/laz-chunks.ts';
import { decompressChunk, loadLazPerf } from '../../src/formats/las/laz-codec.ts';
import { dataPath } from '../support/data-folder.ts';

const files = readdirSync(dataPath()).filter((name) => name.endsWith('.copc.laz'));
const wasm = createRequire(import.meta.url).resolve('laz-perf/lib/laz-perf.wasm');
const loadLazWasm = () => Promise.resolve(new Uint8Array(readFileSync(wasm)).buffer);

test.each(files)("every point of %s lies in its chunk's box", async (name) => {
  const bytes = readFileSync(dataPath(name));
  const source = bytesSource(bytes);
  const header = await readLasHeader(source);
  const boxes = await copcChunkBoxes(source, header);
  expect(boxes?.size).toBeGreaterThan(1);
  const lazPerf = await loadLazPerf(await loadLazWasm());
  let [at, inside] = [header.pointsStart + TABLE_POINTER_BYTES, 0];
  for (const chunk of await readChunkTable(source, header, 0xffffffff)) {
    const [box, stored] = [boxes!.get(at)!, bytes.subarray(at, at + chunk.bytes)];
    at += chunk.bytes;
    if (chunk.points === 0) continue;
    for (const records of decompressChunk(lazPerf, stored, chunk.points, header)) {
      const view = viewOf(records);
      for (let record = 0; record < records.length; record += header.recordLength) {
        const point = header.scale.map(
          (step, i) => view.getInt32(record + 4 * i, true) * step + header.offset[i],
        );
        if (point.every((value, i) => box.min[i] <= value && value <= box.max[i])) inside++;
      }
    }
  }
  expect(inside).toBe(header.count);
});
