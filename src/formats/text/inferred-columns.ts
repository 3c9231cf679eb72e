import { quoted, unknownFormat } from '../points/point-reader.ts';
import { ambiguous } from './ambiguous.ts';
import { hasFractions, startsWithLabels } from './leading-columns.ts';
import type { SampleLine, TextSample } from './sample.ts';

/** Without names, the first three columns that are in use are x, y and z. */
export function inferColumns(sample: TextSample): number[] {
  const { rows, width, delimiter } = sample;
  const used = Array.from({ length: width }, (_, column) => column).filter((column) =>
    rows.some(({ cells }) => cells[column]),
  );
  const isNumeric = (column: number): boolean =>
    2 * rows.filter(({ values }) => values[column] !== undefined).length >= rows.length;
  const position = used.slice(0, 3);
  const example = `Line ${rows[0].number}, ${quoted(rows[0].text)},`;
  const numeric = used.filter(isNumeric);
  const table = numeric.map((column) => rows.map(({ values }) => values[column] ?? NaN));
  const hasPoints =
    (used.length > 3 && used.slice(1, 4).every(isNumeric)) || table.filter(hasFractions).length >= 3;
  if (!position.every(isNumeric) && !hasPoints)
    throw unknownFormat('its lines do not start with three numbers, and no header names x, y and z');
  // Surveyors' point lists put either the northing or the easting after the point's name.
  if (!position.every(isNumeric) || startsWithLabels(table, measuredAmong(rows, numeric)))
    throw ambiguous(
      `${example} seems to start with a point's name, number, index or time, so its coordinates cannot be told`,
    );
  if (delimiter === ',' && hasSplitDecimals(sample))
    throw ambiguous(
      `${example} may use commas both as decimal marks and between cells`,
      'Use semicolons between cells.',
    );
  return [...position, ...inferColors(rows, used.slice(3))];
}

/** Which columns have fractions. After plain integers, a decimal mark tells as much, as in `7 100.000`. */
function measuredAmong(rows: SampleLine[], columns: number[]): boolean[] {
  const isMarked = (column: number): boolean =>
    rows.some(({ cells }) => /\d[.,]\d/.test(cells[column] ?? ''));
  const marksTell = !rows.some(({ cells }) => /^\d+[.,]0+(e|$)/i.test(cells[columns[0]] ?? ''));
  return columns.map((column) => hasFractions(valuesIn(rows, column)) || (marksTell && isMarked(column)));
}

function valuesIn(rows: SampleLine[], column: number): number[] {
  return rows.flatMap(({ values }) => values[column] ?? []);
}

/** `412305,25,6671210,08,14,5`: only integers, and every second one looks like the digits of a fraction. */
function hasSplitDecimals({ rows, width }: TextSample): boolean {
  if (width < 6 || !rows.every(({ text }) => /^-?\d+,\d+, ?-?\d+,\d+, ?-?\d+,\d+[-\d, ]*$/.test(text)))
    return false;
  const hasLeadingZero = rows.some(({ cells }) => [1, 3, 5].some((column) => /^0\d/.test(cells[column])));
  const endsInColors = [3, 4, 5].every((column) => valuesIn(rows, column).every(isByte));
  return hasLeadingZero || (width === 6 && !endsInColors);
}

function isByte(value: number): boolean {
  return Number.isInteger(value) && value >= 0 && value <= 255;
}

/** Three adjacent columns of bytes, or else of fractions, unless they are unit normals. */
function inferColors(rows: SampleLine[], spare: number[]): number[] {
  const isNormal = (triple: number[]): boolean =>
    rows.every(
      ({ values }) => Math.abs(Math.hypot(...triple.map((column) => values[column] ?? 0)) - 1) < 0.01,
    );
  const triplesOf = (accepts: (value: number) => boolean): number[][] => {
    const good = spare.map((column) => {
      const values = valuesIn(rows, column);
      return 2 * values.length >= rows.length && values.every(accepts);
    });
    return spare.flatMap((_, i) => (good[i] && good[i + 1] && good[i + 2] ? [spare.slice(i, i + 3)] : []));
  };
  const bytes = triplesOf(isByte).filter((triple) => !isNormal(triple));
  // Colours are written as integers, which sets them apart from scalars that happen to be whole.
  const integers = bytes.filter((triple) => triple.every((column) => !/[.,]/.test(rows[0].cells[column])));
  const candidates = integers.length > 0 ? integers : bytes;
  // PTS puts an intensity before the colour; others put an opacity after it.
  if (spare.length === 4 && candidates.length === 2)
    return candidates[rows.every(({ values }) => values[spare[3]] === 255) ? 0 : 1];
  const fractions = spare.length === 3 ? triplesOf((value) => value >= 0 && value <= 1) : [];
  return candidates[0] ?? fractions.find((triple) => !isNormal(triple)) ?? [];
}
