import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type { Cloud, CloudInfo } from '../../src/core/cloud.ts';
import { IsofrontError } from '../../src/core/errors.ts';
import { bytesSource } from '../../src/formats/bytes/byte-source.ts';
import { openCloud } from '../../src/cloud/scan.ts';
import type { ReadOptions } from '../../src/formats/points/point-reader.ts';

/** Reads laz-perf's WebAssembly from node_modules. */
export const readOptions: ReadOptions = {
  async loadLazWasm(): Promise<ArrayBuffer> {
    const path = createRequire(import.meta.url).resolve('laz-perf/lib/laz-perf.wasm');
    return new Uint8Array(await readFile(path)).buffer;
  },
};

/** A whole cloud, with x, y, z and red, green, blue flattened. */
interface Contents extends CloudInfo {
  positions: number[];
  colors: number[];
}

/** Opens a file given as its bytes or its text. */
export function openBytes(file: Uint8Array | string, name: string = ''): Promise<Cloud> {
  const bytes = typeof file === 'string' ? new TextEncoder().encode(file) : file;
  return openCloud({ type: 'file', bytes: bytesSource(bytes, name) }, readOptions);
}

/** Gathers all batches of a cloud. */
export async function contentsOf(cloud: Cloud): Promise<Contents> {
  const contents: Contents = { ...cloud.info, positions: [], colors: [] };
  for await (const { positions, colors } of cloud.batches()) {
    for (const value of positions) contents.positions.push(value);
    for (const value of colors ?? []) contents.colors.push(value);
  }
  return contents;
}

/** Opens a file and gathers its points. */
export async function readBytes(file: Uint8Array | string, name: string = ''): Promise<Contents> {
  return contentsOf(await openBytes(file, name));
}

/** `code: message` of the error with which a file is refused. */
export function refusalOf(file: Uint8Array | string): Promise<string> {
  return openBytes(file).then(
    ({ info }) => `accepted: ${JSON.stringify(info)}`,
    (error: unknown) => (error instanceof IsofrontError ? `${error.code}: ${error.message}` : String(error)),
  );
}
