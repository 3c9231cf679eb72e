import type { Columns } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { ambiguous } from './ambiguous.ts';
import { findChosenColumns } from './chosen-columns.ts';
import { findNamedColumns, isLabelName, type NamedColumns } from './column-names.ts';
import { inferColumns } from './inferred-columns.ts';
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

/** Works out the columns from the first lines, or refuses with the reason why they cannot be told. */
export function findTextLayout(sample: TextSample, chosen?: Columns): TextLayout {
  const { delimiter, lines, width, rows } = sample;
  if (width === 0) throw withoutPoints(sample);
  const firstRow = rows.find(({ values }) => values[0] !== undefined) ?? rows[0];
  const above = lines.filter(({ number }) => number < firstRow.number);
  const listed = findListHeader(above, sample);
  const header = chosen ? undefined : (listed ?? findHeader(above, sample));
  const body = lines.filter(({ number, isComment }) => number >= firstRow.number && !isComment);
  if (!header && 2 * body.filter((line) => line.width > 0).length < body.length)
    throw unknownFormat(`most of its lines do not hold three numbers${whyNot(body)}`);

  // Lines between the header and the first typical row may be damaged points, which must be reported.
  const isPreamble = (line: SampleLine): boolean =>
    line.number <= (header?.line.number ?? 0) || (line.width === 0 && !startsLikePoint(line));
  const hasCounts = above.some(isCount);
  if (!header && !chosen) checkLabelNames(above, sample);
  const { columns, geographic, unit, heightUnit }: NamedColumns = chosen
    ? chooseColumns(chosen, above, sample, listed)
    : (header ?? { columns: inferColumns(sample), geographic: false });
  const fixedCells = listed?.names.length ?? (header || chosen ? fixedCellsOf(sample, columns) : undefined);
  return {
    delimiter,
    columns,
    geographic,
    unit,
    heightUnit,
    // Only blanks hide an empty cell. Only they and commas can also occur inside a number.
    leastCells: delimiter === ' ' ? (fixedCells ?? width) : 0,
    mostCells:
      fixedCells === undefined && (delimiter === ' ' || delimiter === ',')
        ? Math.max(width, header?.names.length ?? 0)
        : Infinity,
    preamble: new Set(above.filter((line) => isPreamble(line) && !isCount(line)).map(({ number }) => number)),
    hasCounts,
    warning: header || chosen ? undefined : checkUnknownHeader(above, sample),
  };
}

/** A header whose last name is that of a list, as COLMAP's `TRACK[]` is. It has the names before that. */
function findListHeader(above: SampleLine[], { width }: TextSample): Header | undefined {
  for (const line of above.toReversed()) {
    const words = wordsOf(line);
    const list = words.findIndex((word) => /\w\[\]/.test(word));
    const names = words.slice(0, Math.max(0, list));
    const named = list <= width ? findNamedColumns(names) : undefined;
    if (named && !named.repeated) return { ...named, line, names, loose: true };
  }
  return undefined;
}

/** Where rows between blanks have no usual length, the cells that all have, if more follow the wanted `columns`. */
function fixedCellsOf({ delimiter, lines, rows }: TextSample, columns: number[]): number | undefined {
  const widths = lines.map(({ width }) => width).filter(Boolean);
  const isRagged = delimiter === ' ' && new Set(widths).size >= 4 && 2 * rows.length <= widths.length;
  const fewest = Math.min(...widths);
  return isRagged && fewest > Math.max(...columns.slice(0, 3)) + 1 ? fewest : undefined;
}

/** Refuses a header, commented or not, that puts an id or a time where a coordinate would be taken from. */
function checkLabelNames(above: SampleLine[], { rows, width }: TextSample): void {
  for (const line of width > 3 ? above : []) {
    const names = wordsOf(line).map((name) => name.trim());
    const fits = names.length === width || names.length === rows[0].cells.length;
    // Prose can have as many words by chance, but seldom starts with such a one.
    if (fits && !names.some((name) => /^[\d.:/-]+$|:$/.test(name)) && isLabelName(names[0]))
      throw ambiguous(
        `Line ${line.number}, ${quoted(line.text)}, names the first column ${quoted(names[0])}, and none x, y and z`,
      );
  }
}

/** A line with as many names as the rows have cells can be the header. */
function chooseColumns(
  chosen: Columns,
  above: SampleLine[],
  sample: TextSample,
  listed?: Header,
): NamedColumns {
  const { delimiter, rows, width } = sample;
  if (listed) return findChosenColumns(chosen, [listed.names], listed.names.length);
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

/** The names on a line whose delimiter may differ from that of the points, as in `# columns: x y z`. */
function wordsOf({ text }: SampleLine): string[] {
  const names = text.slice(0, 4096).replace(/^[#%/\s]*(\w+:\s)?/, '');
  if (/[,;|]/.test(names)) return names.split(/[,;|]/);
  return names.match(/"[^"]*"|[^\s([]+(\s*[([][^)\]]*[)\]])?/g) ?? [];
}

/** The lowest line that names the coordinates and fits the rows. */
function findHeader(above: SampleLine[], sample: TextSample): Header | undefined {
  const { delimiter, rows, width } = sample;
  const mostCells = Math.max(...rows.map(({ cells }) => cells.length));
  // A comment mark in a cell of its own names a column only if the rows have a cell for it.
  const isIndented = ({ cells }: SampleLine): boolean =>
    /^[#%/]+$/.test(cells[0]) && cells.length > mostCells;
  const headers = above.toReversed().flatMap((line) =>
    (delimiter === ' ' || (delimiter === '\t' && isIndented(line))
      ? [wordsOf(line)]
      : [line.cells, wordsOf(line)]
    ).flatMap((names) => {
      const named = findNamedColumns(names);
      return named ? [{ ...named, line, names, loose: names !== line.cells }] : [];
    }),
  );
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
