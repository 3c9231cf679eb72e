/** The numbers in each column of a table's first rows, from the left. */
type Table = number[][];

/** Projected eastings and northings are at least this large, and heights never are. */
const MAP_SCALE = 1e5;
/** The same on a site grid, whose origin is put at 1,000 or more. */
const SITE_SCALE = 1e3;
/** No coordinate is this large. Seconds since 1970 are. */
const CLOCK_SCALE = 1e9;

const isCount = (value: number): boolean => Number.isInteger(value) && value >= 0;
const least = (column: number[]): number => Math.min(...column.map(Math.abs));
const most = (column: number[]): number => Math.max(...column.map(Math.abs));
const stepsOf = (column: number[]): number[] => column.slice(1).map((value, i) => value - column[i]);
const levelsOf = (column: number[]): number[] => [...new Set(column)].sort((a, b) => a - b);

/** Whether some number in a column is not whole. */
export function hasFractions(column: number[]): boolean {
  return column.some((value) => Number.isFinite(value) && !Number.isInteger(value));
}

/** Whether three columns hold vectors of length 1, or 0 where a normal is unknown. */
export function areNormals([x, y, z]: Table): boolean {
  const lengths = x.map((value, i) => Math.hypot(value, y[i], z[i])).filter((length) => length > 0);
  return lengths.length > 0 && lengths.every((length) => Math.abs(length - 1) < 0.01);
}

/**
 * Whether a table without names seems to start with point numbers, indices or times, and not with x, y and z.
 * @param isMeasured For each column, whether it has fractions or is written as if it could.
 */
export function startsWithLabels(columns: Table, isMeasured: boolean[] = columns.map(hasFractions)): boolean {
  const table = columns.map((column) => column.filter(Number.isFinite));
  if (table.length < 4 || table.slice(0, 4).some(({ length }) => length === 0)) return false;
  if (startsWithClock(table) || precedesMapCoordinates(table, isMeasured)) return true;
  if (table[0].length < 3) return false;
  const lead = isMeasured.indexOf(true);
  const counts = lead > 0 && table.slice(0, lead).every((column) => column.every(isCount));
  if (!counts || !isMeasured[lead + 1] || !isMeasured[lead + 2]) return isRowNumber(table);
  if (lead === 1 && stepsOf(table[0]).every((step) => step > 0) && table.length !== 6) return true;
  return !endsInAttributes(columns) && !isGroundGrid(table, lead);
}

function ticks(column: number[]): boolean {
  return column.length >= 5 && stepsOf(column).every((step) => step >= 0 && step < 1);
}

/** The first column is far larger than y could be beside it: seconds since 1970, or of the day or the week. */
function startsWithClock([first, second]: Table): boolean {
  if (least(first) >= CLOCK_SCALE) return most(second) < CLOCK_SCALE / 10;
  const isLarge = least(first) >= 10 * SITE_SCALE && most(second) < SITE_SCALE;
  return isLarge && ticks(first) && hasFractions(second) && !isRaster(first, second);
}

/** The third column is too large for a height, and the fourth is not. */
function precedesMapCoordinates([first, second, third, fourth]: Table, isMeasured: boolean[]): boolean {
  const scale = Math.min(least(second), least(third));
  const isGeocentric = Math.abs(Math.hypot(first[0], second[0], third[0]) - 6.37e6) < 3e4;
  if (scale < SITE_SCALE || most(fourth) >= Math.min(scale, MAP_SCALE / 10)) return false;
  const isWhole = first.every(isCount);
  if (isWhole && !isMeasured[0] && isMeasured[1] && isMeasured[2])
    return first.length < 3 || !isRaster(first, second);
  if (scale < MAP_SCALE || isGeocentric) return false;
  return isMeasured[1] ? ticks(first) : isWhole && most(first) < MAP_SCALE / 10;
}

/** 1, 2, 3 … beside a column that wanders. On a grid or a line, y stays or keeps its step while x counts. */
function isRowNumber(table: Table): boolean {
  const [first, second, , fourth] = table;
  return (
    first.length >= 5 &&
    (first[0] === 0 || first[0] === 1) &&
    stepsOf(first).every((step) => step === 1) &&
    !hasEvenSteps(second) &&
    levelsOf(fourth).length > 1 &&
    table.length !== 6
  );
}

function hasEvenSteps(column: number[]): boolean {
  const steps = stepsOf(column);
  return steps.every((step) => Math.abs(step - steps[0]) <= 0.01 * Math.abs(steps[0]));
}

/** Normals, or colours from 0 to 1, in the fourth to sixth columns leave the first three for the position. */
function endsInAttributes(columns: Table): boolean {
  const triple = columns.slice(3, 6);
  if (triple.length < 3) return false;
  return (
    areNormals(triple) || (columns.length === 6 && triple.flat().every((value) => value >= 0 && value <= 1))
  );
}

/** Whether x and y fill a lattice with even steps. */
function isRaster(x: number[], y: number[]): boolean {
  const levels = [levelsOf(x), levelsOf(y)];
  return levels[0].length * levels[1].length <= 2 * x.length && levels.every(hasEvenSteps);
}

/** Whether the first two columns are the nodes of a grid on the ground. Small whole numbers could be indices into one. */
function isGroundGrid([x, y]: Table, lead: number): boolean {
  if (lead === 1) return isRaster(x, y);
  return [x, y].every((column) => least(column) >= MAP_SCALE && most(column) < 100 * MAP_SCALE);
}
