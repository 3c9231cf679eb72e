/** What the names of a table's columns say. */
export interface NamedColumns {
  /** The columns of x, y and z, then of red, green and blue if all three are named. */
  columns: number[];
  /** Whether x and y are longitude and latitude. */
  geographic: boolean;
  unit?: string;
  /** A name that two columns have, so that either could be the coordinate. */
  repeated?: string;
}

/** Within a list, earlier patterns win. */
const EAST = [/^x$/, /^(easting|east|e|rechtswert|rechts|ost|ostwert)$/];
const NORTH = [/^y$/, /^(northing|north|n|hochwert|hoch|nord|nordwert)$/];
const UP = [/^z$/, /^(elevation|elev|el|height|h|altitude|alt|level|rl|up|hohe|hoehe)$/];
const LONGITUDE = [/^(longitude|long|lon|lng)$/];
const LATITUDE = [/^(latitude|lat)$/];
const COLORS = [
  ['red', 'green', 'blue'],
  ['r', 'g', 'b'],
  ['rf', 'gf', 'bf'],
  ['diffusered', 'diffusegreen', 'diffuseblue'],
];

const UNITS: [RegExp, string][] = [
  [/^(m|metres?|meters?)$/, 'metre'],
  [/^(ft|feet|foot)$/, 'foot'],
  [/^(usft|ftus)$/, 'US survey foot'],
  [/^mm$/, 'millimetre'],
  [/^cm$/, 'centimetre'],
];
/** Words that may stand beside a name, as in `POINT_X` and `x-coordinate`. */
const FILLER = /^(points?|pos|position|coord|coordinates?|utm|deg|degrees)$/;

/** Finds the coordinates and colours among the names of columns, or undefined if a coordinate is missing. */
export function findNamedColumns(header: string[]): NamedColumns | undefined {
  const described = header.map(describeName);
  const names = described.map(({ name }) => name);
  const find = (patterns: RegExp[]): number =>
    patterns.map((pattern) => names.findIndex((name) => pattern.test(name))).find((at) => at >= 0) ?? -1;

  const geographic = find(EAST) < 0 || find(NORTH) < 0;
  const position = (geographic ? [LONGITUDE, LATITUDE, UP] : [EAST, NORTH, UP]).map(find);
  if (position.includes(-1)) return undefined;
  const color = COLORS.map((set) => set.map((name) => names.indexOf(name))).find((set) => !set.includes(-1));
  const units = new Set(position.map((column) => described[column].unit));
  const repeated = position.find((column) => names.lastIndexOf(names[column]) !== column);
  return {
    columns: [...position, ...(color ?? [])],
    geographic,
    unit: units.size === 1 ? [...units][0] : undefined,
    repeated: repeated === undefined ? undefined : header[repeated],
  };
}

/** Reduces a name to lower-case letters and digits, without its unit, filler words and bracketed remarks. */
function describeName(text: string): { name: string; unit?: string } {
  const plain = text.slice(0, 100).normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  const wordsOf = (part: string): string[] => part.match(/[\p{L}\d]+/gu) ?? [];
  const unitOf = (word: string): string | undefined => UNITS.find(([pattern]) => pattern.test(word))?.[1];
  const words = wordsOf(plain.replace(/[([].*/, '')).filter((word) => !FILLER.test(word));
  return {
    name: words.filter((word, i) => i === 0 || !unitOf(word)).join(''),
    unit: wordsOf(plain).slice(1).map(unitOf).find(Boolean),
  };
}
