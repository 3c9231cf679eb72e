/** What the names of a table's columns say. */
export interface NamedColumns {
  /** The columns of x, y and z, then of red, green and blue if all three are named. */
  columns: number[];
  /** Whether x and y are longitude and latitude. */
  geographic: boolean;
  /** The unit of x and y. */
  unit?: string;
  /** The unit of z, if its name gives one that theirs do not. */
  heightUnit?: string;
  /** A name that two columns have, so that either could be the coordinate. */
  repeated?: string;
}

/** Within a list, earlier patterns win. */
const EAST = [/^x$/, /^(easting|east|e|rechtswert|rechts|ost|ostwert)$/, /^points0$/];
const NORTH = [/^y$/, /^(northing|north|n|hochwert|hoch|nord|nordwert)$/, /^points1$/];
const UP = [/^z$/, /^(elevation|elev|el|height|h|altitude|alt|level|rl|up|hohe|hoehe)$/, /^points2$/];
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
  [/^(usft|ftus|sft|usfeet|usfoot)$/, 'US survey foot'],
  [/^(mm|millimetres?|millimeters?)$/, 'millimetre'],
  [/^(cm|centimetres?|centimeters?)$/, 'centimetre'],
];
/** Words that may stand beside a name, as in `POINT_X` and `x-coordinate`. */
const FILLER = /^(points?|pos|position|coord|coordinates?|utm|deg|degrees|centroid)$/;
/** A component of the position, as ParaView and VeloView name it: `Points:0`, `Points_0`, `Points_m_XYZ:0`. */
const COMPONENT = /^\W*points(_m_xyz)?[:_]([012])\W*$/;
/** Names of columns that count or time the points. */
const LABEL =
  /^(\w*_id|(point|pt|file|shot|scan|frame|[fop])?_?(id|idx|index|no|nr|num)|\w+number|row|col|column|t|\w*time(stamp)?(_\w+)?)$/;

/** Whether a column of this name holds a number, an index or a time. */
export function isLabelName(name: string): boolean {
  return LABEL.test(
    name
      .slice(0, 100)
      .toLowerCase()
      .replace(/^\W+|\s*[([].*|\W+$/g, ''),
  );
}

/** Finds the coordinates and colours among the names of columns, or undefined if a coordinate is missing. */
export function findNamedColumns(header: string[]): NamedColumns | undefined {
  const names = header.map((text) => describeName(text).name);
  const find = (patterns: RegExp[]): number =>
    patterns.map((pattern) => names.findIndex((name) => pattern.test(name))).find((at) => at >= 0) ?? -1;

  const geographic = find(EAST) < 0 || find(NORTH) < 0;
  const position = (geographic ? [LONGITUDE, LATITUDE, UP] : [EAST, NORTH, UP]).map(find);
  if (position.includes(-1)) return undefined;
  const color = COLORS.map((set) => set.map((name) => names.indexOf(name))).find((set) => !set.includes(-1));
  const repeated = position.find((column) => names.lastIndexOf(names[column]) !== column);
  return {
    columns: [...position, ...(color ?? [])],
    geographic,
    ...unitsOf(position.map((column) => header[column])),
    repeated: repeated === undefined ? undefined : header[repeated],
  };
}

/** The units that the names of x, y and z give, whatever else they say. */
export function unitsOf(names: string[]): Pick<NamedColumns, 'unit' | 'heightUnit'> {
  const [x, y, z] = names.map((name) => describeName(name).unit);
  const unit = x === y ? x : undefined;
  return { unit, heightUnit: z === unit ? undefined : z };
}

/** Reduces a name to lower-case letters and digits, without its unit, filler words and bracketed remarks. */
function describeName(text: string): { name: string; unit?: string } {
  const plain = text
    .slice(0, 100)
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(
      /(?<![a-z])(u\.?s\.?[ _-]?(survey[ _-]?)?|survey[ _-]?)(ft|feet|foot)|ft[ _-]us(?![a-z])/,
      'usft',
    );
  const component = COMPONENT.exec(plain);
  if (component) return { name: `points${component[2]}`, unit: component[1] ? 'metre' : undefined };
  const wordsOf = (part: string): string[] => part.match(/[\p{L}\d]+/gu) ?? [];
  const unitOf = (word: string): string | undefined => UNITS.find(([pattern]) => pattern.test(word))?.[1];
  const words = wordsOf(plain.replace(/[([].*/, '')).filter((word) => !FILLER.test(word));
  return {
    name: words.filter((word, i) => i === 0 || !unitOf(word)).join(''),
    unit: wordsOf(plain).slice(1).map(unitOf).find(Boolean),
  };
}
