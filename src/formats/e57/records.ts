import type { PointRun } from '../points/point-reader.ts';
import { unpackField } from './field.ts';
import { scanPoints, type E57Scan } from './scan.ts';

/** A run of a scan's records, as the bits of each field in turn. Each field starts on a whole byte. */
export interface E57Records {
  scan: E57Scan;
  count: number;
}

export function decodeE57Records(bytes: Uint8Array, { scan, count }: E57Records): PointRun[] {
  const values = new Map<string, Float64Array>();
  let at = 0;
  for (const [name, field] of scan.fields) {
    values.set(name, unpackField(bytes.subarray(at), field, count));
    at += Math.ceil((count * field.bits) / 8);
  }
  return scanPoints(scan, values);
}
