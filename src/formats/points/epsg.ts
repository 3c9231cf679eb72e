import { ALIASES, CODES_BY_UNIT, FINGERPRINTS, HORIZONTAL_CODES } from './epsg-table.ts';
import { unitOfLength } from './units.ts';
import type { Fingerprint } from './wkt-fingerprint.ts';

/** Where a code stands in a list such as `2000-2003 2007`, or -1. */
function placeIn(ranges: string, code: number | undefined): number {
  if (code === undefined) return -1;
  let place = 0;
  for (const range of ranges.trim().split(/\s+/)) {
    const [first, last = first] = range.split('-').map(Number);
    if (code < first) break;
    if (code <= last) return place + code - first;
    place += last - first + 1;
  }
  return -1;
}

/** The unit of a projected or vertical CRS. */
export function unitOfCrs(code: number | undefined): string | undefined {
  return unitOfLength(CODES_BY_UNIT.find(([, ranges]) => placeIn(ranges, code) >= 0)?.[0]);
}

/**
 * One code for all that differ only in the order or number of their axes, or that replaced one another. Vertical
 * systems with one datum and direction share theirs, whatever their units.
 */
export function canonicalCode(code: number): number {
  return Number(new RegExp(`\\s${code}=(\\d+)`).exec(ALIASES)?.[1] ?? code);
}

/** That of a projected or geographic CRS. */
export function fingerprintOfCode(code: number): Fingerprint | undefined {
  const place = placeIn(HORIZONTAL_CODES, code);
  if (place < 0) return undefined;
  const text = FINGERPRINTS.replace(/\s/g, '').slice(4 * place, 4 * place + 4);
  return { projection: text.slice(0, 3), datum: text[3] };
}
