import { readFileSync } from 'node:fs';
import { loadLazPerf, type LazPerf } from '../../src/formats/las/laz-codec.ts';
import { readOptions } from '../../tests/support/files.ts';

interface WithFileReader extends LazPerf {
  LASZip: new () => {
    open(file: number, bytes: number): void;
    getCount(): number;
    getPointLength(): number;
    getPoint(record: number): void;
    delete(): void;
  };
}

/** The seconds that laz-perf takes on one thread to decode every point of some files, and do nothing with it. */
export async function timeBareDecode(paths: string[]): Promise<number> {
  const lazPerf = (await loadLazPerf(await readOptions.loadLazWasm())) as WithFileReader;
  const start = performance.now();
  for (const path of paths) {
    const bytes = readFileSync(path);
    const [file, reader] = [lazPerf._malloc(bytes.length), new lazPerf.LASZip()];
    lazPerf.HEAPU8.set(bytes, file);
    reader.open(file, bytes.length);
    const record = lazPerf._malloc(reader.getPointLength());
    for (let left = reader.getCount(); left > 0; left--) reader.getPoint(record);
    reader.delete();
    lazPerf._free(record);
    lazPerf._free(file);
  }
  return (performance.now() - start) / 1000;
}
