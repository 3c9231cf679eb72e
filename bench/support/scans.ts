import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { CloudInfo } from '../../src/core/cloud.ts';
import { perAxis, type Box, type Vec3 } from '../../src/core/grid/grid.ts';
import { memoized } from '../../src/core/memoized.ts';
import { blobSource } from '../../src/formats/bytes/byte-source.ts';
import { openCloud } from '../../src/cloud/scan.ts';
import { siteFolder } from './site.ts';

const FILES = {
  lion: 'demo-lion-takanawa.copc.laz',
  beach: 'demo-brighton-beach.laz',
  // Held out: the solver is not tuned on these.
  autzen: 'demo-autzen-trim.laz',
  pump: 'libe57-pump.e57',
  reunion: 'ign-reunion-zero-rgb.laz',
};

export type ScanName = keyof typeof FILES;
export const SCAN_NAMES = Object.keys(FILES) as ScanName[];

/** A decoded scan. */
export interface Scan {
  info: CloudInfo;
  positions: Float64Array;
  /** The positions as raw float64, for the peers. The page fetches the same file by the scan's name. */
  path: string;
}

export function scanPath(name: ScanName): string {
  const path = resolve(process.env.ISOFRONT_DATA ?? '../shared/data', FILES[name]);
  if (!existsSync(path)) throw new Error(`There is no ${path}. Set ISOFRONT_DATA to the folder of scans.`);
  return path;
}

/** Decodes a public scan, once. */
export const loadScan = memoized(async (name: ScanName): Promise<Scan> => {
  const source = scanPath(name);
  const folder = await siteFolder();
  const cloud = await openCloud(
    { type: 'file', bytes: blobSource(new Blob([readFileSync(source)])) },
    { loadLazWasm: async () => new Uint8Array(readFileSync(join(folder, 'laz-perf.wasm'))).buffer },
  );
  const positions = new Float64Array(3 * cloud.info.points);
  let filled = 0;
  for await (const batch of cloud.batches()) {
    positions.set(batch.positions, filled);
    filled += batch.positions.length;
  }
  const path = join(folder, `${name}.f64`);
  writeFileSync(path, positions);
  return { info: cloud.info, positions, path };
});

export function longestSide({ min, max }: CloudInfo): number {
  return Math.max(...max.map((high, axis) => high - min[axis]));
}

/** A cube that holds a cloud with room to spare. */
export function cubeRound(info: CloudInfo): Box {
  const corner = (side: number): Vec3 =>
    perAxis((axis) => (info.min[axis] + info.max[axis]) / 2 + side * 0.6 * longestSide(info));
  return { min: corner(-1), max: corner(1) };
}
