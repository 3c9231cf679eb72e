import { resolve } from 'node:path';

/** The absolute path of a file in the folder of public scans that ISOFRONT_DATA names. Node only. */
export function dataPath(name = ''): string {
  const folder = process.env.ISOFRONT_DATA;
  if (!folder) throw new Error('Set ISOFRONT_DATA to the folder of test scans.');
  return resolve(folder, name);
}
