// Records that a file holds in place of a point: withheld points, missing returns and no-data heights.
import { counted, type PointRun, type Warn } from '../../formats/points/point-reader.ts';

/** A point as plain data, with the bytes of each colour channel. */
interface PlainPoint {
  positions: number[];
  colors?: { values: number[]; bytes: number };
  classes?: number[];
}

/** How many records were left out, by cause. */
export interface Absent {
  withheld: number;
  atScanner: number;
  /** By the height that marks them. */
  noData: Record<string, number>;
  /** The first that lay at the scanner. If it stays the only one, it is a true point. */
  first?: PlainPoint;
}

/** Heights that GIS tools write for "no data". */
const NO_DATA = [
  -9999, -9999.9, -9999.99, -9999.999, -32767, -32768, -99999, -999999, -9999999, -2147483647, -2147483648,
  -3.4028235e38, 3.4028235e38, 1.70141e38, 9.96921e36, -1.7976931348623157e308,
];

/** These are ordinary heights too, so they must occur twice. */
const WEAK_NO_DATA = [-999, -999.9, -999.99, 9999, 99999];

const MARKERS = [...NO_DATA, ...WEAK_NO_DATA];

/** No marker lies between these. */
const [LOW, HIGH] = [-998.9, 9998.9];

/** A marker is a true height where another point's height is within this share of it. */
const NEAR = 0.1;

/** Allows for float32, for a LAS scale, and for the digits to which a huge marker is printed. */
function markerOf(z: number): number | undefined {
  for (const marker of MARKERS)
    if (Math.abs(z - marker) <= (Math.abs(marker) > 1e30 ? 1e-3 * Math.abs(marker) : 5e-4)) return marker;
  return undefined;
}

function plainPoint({ positions, colors, classes }: PointRun, point: number): PlainPoint {
  const three = (array: NonNullable<PointRun['colors']> | Float64Array): number[] => [
    ...array.subarray(3 * point, 3 * point + 3),
  ];
  return {
    positions: three(positions),
    ...(colors && { colors: { values: three(colors), bytes: colors.BYTES_PER_ELEMENT } }),
    ...(classes && { classes: [classes[point]] }),
  };
}

/** The one point at the scanner, if a whole input has no other. */
export function lonePointOf(absent: Absent | undefined): PointRun | undefined {
  if (absent?.atScanner !== 1) return undefined;
  const { positions, colors, classes } = absent.first!;
  const Colors = colors?.bytes === 1 ? Uint8Array : colors?.bytes === 2 ? Uint16Array : Float32Array;
  return {
    positions: new Float64Array(positions),
    colors: colors && new Colors(colors.values),
    classes: classes && new Uint8Array(classes),
  };
}

type Place = [run: number, point: number];

function candidatesIn(runs: PointRun[]): { atScanner: Place[]; marked: Map<number, Place[]> } {
  const found = { atScanner: [] as Place[], marked: new Map<number, Place[]>() };
  for (const [run, { positions, atScanner, withheld }] of runs.entries()) {
    const isWithheld = new Set(withheld);
    for (const point of atScanner ?? []) found.atScanner.push([run, point]);
    for (let at = 0; at < positions.length; at += 3) {
      const z = positions[at + 2];
      if ((z > LOW && z < HIGH && z !== 0) || isWithheld.has(at / 3)) continue;
      if (z === 0) {
        if (!atScanner && positions[at] === 0 && positions[at + 1] === 0) found.atScanner.push([run, at / 3]);
        continue;
      }
      const marker = markerOf(z);
      if (marker === undefined) continue;
      if (!found.marked.has(marker)) found.marked.set(marker, []);
      found.marked.get(marker)!.push([run, at / 3]);
    }
  }
  return found;
}

function hasHeightNear(runs: PointRun[], marker: number): boolean {
  const reach = NEAR * Math.abs(marker);
  for (const { positions } of runs)
    for (let at = 2; at < positions.length; at += 3)
      if (Math.abs(positions[at] - marker) < reach && markerOf(positions[at]) === undefined) return true;
  return false;
}

/**
 * Finds the records of a chunk that are no points: for each run, their numbers. Whether a single point at the scanner is
 * one of them depends on the other chunks, so it is held back unless `isWholeInput`.
 */
export function findAbsent(
  runs: PointRun[],
  isWholeInput: boolean,
): { points: Set<number>[]; absent: Absent } {
  const points = runs.map(({ withheld }) => new Set(withheld));
  const absent: Absent = {
    withheld: points.reduce((sum, { size }) => sum + size, 0),
    atScanner: 0,
    noData: {},
  };
  const leaveOut = (places: Place[]): number => {
    for (const [run, point] of places) points[run].add(point);
    return places.length;
  };
  const { atScanner, marked } = candidatesIn(runs);
  if (atScanner.length > (isWholeInput ? 1 : 0)) {
    absent.atScanner = leaveOut(atScanner);
    absent.first = plainPoint(runs[atScanner[0][0]], atScanner[0][1]);
  }
  for (const [marker, places] of marked)
    if ((places.length > 1 || NO_DATA.includes(marker)) && !hasHeightNear(runs, marker))
      absent.noData[marker] = leaveOut(places);
  return { points, absent };
}

export function addAbsent(a: Absent | undefined, b: Absent | undefined): Absent | undefined {
  if (!a || !b) return a ?? b;
  const noData = { ...a.noData };
  for (const [marker, count] of Object.entries(b.noData)) noData[marker] = (noData[marker] ?? 0) + count;
  return {
    withheld: a.withheld + b.withheld,
    atScanner: a.atScanner + b.atScanner,
    noData,
    first: a.first ?? b.first,
  };
}

export function warnOfAbsent({ withheld, atScanner, noData }: Absent, warn: Warn): void {
  const leftOut = (what: string): void => warn(`Left out ${what}. \`everyPoint\` keeps such points.`);
  if (withheld > 0) leftOut(counted(withheld, 'withheld point'));
  if (atScanner > 1) leftOut(`${counted(atScanner, 'missing return')} at the scanner's own position, 0 0 0`);
  for (const [marker, count] of Object.entries(noData))
    leftOut(`${counted(count, 'point')} with the no-data height ${marker}`);
}
