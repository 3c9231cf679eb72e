import type { Columns } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { findChosenColumns } from './chosen-columns.ts';
import { findNamedColumns, type NamedColumns } from './column-names.ts';
import type { Delimiter } from './line-scanner.ts';
import { counted, quoted, unknownFormat } from '../points/point-reader.ts';
import type { SampleLine, TextSample } from './sample.ts';

/** Where the points are in a text file. */
export interface TextLayout extends Omit<NamedColumns, 'repeated'> {
  delimiter: Delimiter;
  /** The fewest cells that a row can have without one having gone missing. */
  leastCells: number;
  /** A number beyond so many cells shows that the row's cells have shifted. */
  mostCells: number;
  /** The lines that belong to the title and the header, and are no points. */
  preamble: Set<number>;
  /** Whether a line with a lone integer gives the number of points that follow, as in PTS. */
  hasCounts: boolean;
  warning?: string;
}

interface Header extends NamedColumns {
  line: SampleLine;
  names: string[];
  /** Whether the names were split at blanks, or otherwise than the points, so that one may have come apart. */
  loose: boolean;
}

const ADD_HEADER =
  'Put a header line above the points that names every column, with x, y and z among them, or say which they are with the `columns` option.';

/** Works out the columns from the first lines, or refuses with the reason why they cannot be told. */
export function findTextLayout(sample: TextSample, chosen?: Columns): TextLayout {
  const { delimiter, lines, width, rows } = sample;
  if (width === 0) throw withoutPoints(sample);
  const firstRow = rows.find(({ values }) => values[0] !== undefined) ?? rows[0];
  const above = lines.filter(({ number }) => number < firstRow.number);
  const header = chosen ? undefined : findHeader(above, sample);
  const body = lines.filter(({ number, isComment }) => number >= firstRow.number && !isComment);
  if (!header && 2 * body.filter((line) => line.width > 0).length < body.length)
    throw unknownFormat(`most of its lines do not hold three numbers${whyNot(body)}`);

  // Lines between the header and the first typical row may be damaged points, which must be reported.
  const isPreamble = (line: SampleLine): boolean =>
    line.number <= (header?.line.number ?? 0) || (line.width === 0 && !startsLikePoint(line));
  const hasCounts = above.some(isCount);
  const { columns, geographic, unit } = chosen
    ? chooseColumns(chosen, above, sample)
    : (header ?? { columns: inferColumns(sample), geographic: false });
  return {
    delimiter,
    columns,
    geographic,
    unit,
    // Only blanks hide an empty cell. Only they and commas can also occur inside a number.
    leastCells: delimiter === ' ' ? width : 0,
    mostCells: delimiter === ' ' || delimiter === ',' ? Math.max(width, header?.names.length ?? 0) : Infinity,
    preamble: new Set(above.filter((line) => isPreamble(line) && !isCount(line)).map(({ number }) => number)),
    hasCounts,
    warning: header || chosen ? undefined : checkUnknownHeader(above, sample),
  };
}

/** A line with as many names as the rows have cells can be the header. */
function chooseColumns(chosen: Columns, above: SampleLine[], sample: TextSample): NamedColumns {
  const { delimiter, rows, width } = sample;
  const cells = Math.max(width, ...rows.map((row) => row.cells.length));
  const headers = above
    .toReversed()
    .flatMap((line) => (delimiter === ' ' ? [wordsOf(line)] : [line.cells, wordsOf(line)]))
    .filter(({ length }) => length >= width && (delimiter !== ' ' || length <= cells));
  return findChosenColumns(chosen, headers, cells);
}

function isCount({ cells }: SampleLine): boolean {
  return cells.length === 1 && /^\d+$/.test(cells[0]);
}

function startsLikePoint({ values }: SampleLine): boolean {
  return values.slice(0, 3).filter((value) => value !== undefined).length >= 2;
}

function withoutPoints({ lines }: TextSample): IsofrontError {
  const isEmpty = lines.every((line) => line.isComment || isCount(line) || findNamedColumns(wordsOf(line)));
  return isEmpty
    ? new IsofrontError('empty-input', 'The text holds no line with a point. Check how it was exported.')
    : unknownFormat(`none of its first lines holds three numbers, for x, y and z${whyNot(lines)}`);
}

/** The end of a sentence that names a line with no point, and a negative number on it in an accountant's form. */
function whyNot(lines: SampleLine[]): string {
  const bad = lines.filter(({ width, isComment }) => width === 0 && !isComment);
  const oddCell = ({ cells }: SampleLine): string | undefined =>
    cells.find((cell) => /^(\([\d.,]+\)|[\d.,]+-)$/.test(cell));
  const line = bad.find(oddCell) ?? bad.at(-1);
  if (!line) return '';
  const cell = oddCell(line);
  return cell
    ? `. Line ${line.number} has ${quoted(cell)}: write a negative number with a minus sign before it`
    : `. Line ${line.number} is ${quoted(line.text)}`;
}

function ambiguous(cause: string, remedy: string = ADD_HEADER): IsofrontError {
  return new IsofrontError('ambiguous-input', `${cause}. ${remedy}`);
}

/** The names on a line whose delimiter may differ from that of the points, as in `# columns: x y z`. */
function wordsOf({ text }: SampleLine): string[] {
  const names = text.slice(0, 4096).replace(/^[#%/\s]*(\w+:\s)?/, '');
  if (/[,;|]/.test(names)) return names.split(/[,;|]/);
  return names.match(/"[^"]*"|[^\s([]+(\s*[([][^)\]]*[)\]])?/g) ?? [];
}

/** The lowest line that names the coordinates and fits the rows. */
function findHeader(above: SampleLine[], sample: TextSample): Header | undefined {
  const { delimiter, rows, width } = sample;
  const headers = above.toReversed().flatMap((line) =>
    (delimiter === ' ' ? [wordsOf(line)] : [line.cells, wordsOf(line)]).flatMap((names) => {
      const named = findNamedColumns(names);
      return named ? [{ ...named, line, names, loose: names !== line.cells }] : [];
    }),
  );
  const mostCells = Math.max(...rows.map(({ cells }) => cells.length));
  // Surplus words may be halves of one name, which would shift the names after them.
  const isShifted = ({ names, loose }: Header): boolean => loose && names.length > mostCells;
  const fits = (header: Header): boolean =>
    header.names.length >= width &&
    header.columns.slice(0, 3).every((column) => column < width) &&
    (!isShifted(header) || startsWithXyz(header.columns));
  const header = headers.find(fits);
  if (header?.repeated)
    throw ambiguous(
      `Line ${header.line.number} has two columns named ${quoted(header.repeated)}`,
      'Rename one.',
    );
  if (header) return isShifted(header) ? { ...header, columns: header.columns.slice(0, 3) } : header;
  const misfit = headers.find((candidate) => !confirmsUsualOrder(candidate, width));
  if (!misfit) return undefined;
  throw ambiguous(
    `The header on line ${misfit.line.number} has ${counted(misfit.names.length, 'name')}, but line ` +
      `${rows[0].number}, ${quoted(rows[0].text)}, has ${counted(rows[0].cells.length, 'cell')}`,
    'Give each column one name. If numbers or names contain commas or spaces, separate cells with semicolons.',
  );
}

function startsWithXyz(columns: number[]): boolean {
  return columns.slice(0, 3).every((column) => column < 3);
}

/** A title or comment may mention x, y and z, as long as it leaves no room for a column before them. */
function confirmsUsualOrder({ columns: [x, y, z], names, line }: Header, width: number): boolean {
  return x < y && y < z && (width === 3 || names.length - x === width || (line.isComment && z === 2));
}

/** A line with one word for each column is a header that we cannot read, or, between blanks, perhaps a title. */
function checkUnknownHeader(above: SampleLine[], { delimiter, width }: TextSample): string | undefined {
  const titles = above.filter((line) => !line.isComment && line.width === 0);
  const line = titles.findLast(({ cells }) => cells.filter(Boolean).length >= width);
  if (!line || startsLikePoint(line) || (delimiter === ' ' && line.cells.length > width)) return undefined;
  const cause = `Line ${line.number}, ${quoted(line.text)}, does not name the columns x, y and z`;
  if (delimiter !== ' ')
    throw ambiguous(
      cause,
      'Rename them to x, y and z, or Easting, Northing and Height, or say which they are with the `columns` option.',
    );
  return `${cause}, so the first three columns were taken in that order.`;
}

/** Without names, the first three columns that are in use are x, y and z. */
function inferColumns(sample: TextSample): number[] {
  const { rows, width, delimiter } = sample;
  const used = Array.from({ length: width }, (_, column) => column).filter((column) =>
    rows.some(({ cells }) => cells[column]),
  );
  const isNumeric = (column: number): boolean =>
    2 * rows.filter(({ values }) => values[column] !== undefined).length >= rows.length;
  const position = used.slice(0, 3);
  const example = `Line ${rows[0].number}, ${quoted(rows[0].text)},`;
  if (!position.every(isNumeric) && !(used.length > 3 && used.slice(1, 4).every(isNumeric)))
    throw unknownFormat('its lines do not start with three numbers, and no header names x, y and z');
  // Surveyors' point lists put either the northing or the easting after the point's name.
  if (!position.every(isNumeric) || startsWithNumbering(rows, used))
    throw ambiguous(
      `${example} starts with a point's name or number, so the order of its coordinates is unknown`,
    );
  if (delimiter === ',' && hasSplitDecimals(sample))
    throw ambiguous(
      `${example} may use commas both as decimal marks and between cells`,
      'Use semicolons between cells.',
    );
  return [...position, ...inferColors(rows, used.slice(3))];
}

function valuesIn(rows: SampleLine[], column: number): number[] {
  return rows.flatMap(({ values }) => values[column] ?? []);
}

function startsWithNumbering(rows: SampleLine[], used: number[]): boolean {
  if (rows.length < 3 || used.length < 4) return false;
  const first = valuesIn(rows, used[0]);
  return (
    rows.every(({ cells }) => /^\d+$/.test(cells[used[0]])) &&
    first.every((value, i) => i === 0 || value > first[i - 1]) &&
    used.slice(1, 4).every((column) => valuesIn(rows, column).some((value) => value % 1 !== 0))
  );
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
