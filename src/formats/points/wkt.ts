/** What a file says about its coordinates. */
export interface Georeference {
  /** `EPSG:code` or WKT. */
  crs?: string;
  /** Whether x and y are declared to be angles. */
  geographic?: boolean;
  /** The unit of x and y, if it is a length. */
  unit?: string;
  /** The unit of z, if it is given on its own. */
  heightUnit?: string;
}

/** `KEYWORD[value, ..., CHILD[...], ...]` */
interface WktNode {
  keyword: string;
  values: string[];
  children: WktNode[];
}

const LENGTH_UNITS = new Map([
  ['metre', 1],
  ['foot', 0.3048],
  ['US survey foot', 1200 / 3937],
]);

const CARTESIAN = /^(PROJCS|PROJCRS|PROJECTEDCRS|GEOCCS|LOCAL_CS|ENGCRS|ENGINEERINGCRS)$/;
const GEOGRAPHIC = /^(GEOGCS|GEOGCRS|GEOGRAPHICCRS)$/;
const GEODETIC = /^(GEODCRS|GEODETICCRS)$/;
const VERTICAL = /^(VERT_CS|VERTCS|VERTCRS|VERTICALCRS)$/;
const WRAPPER = /^(COMPD_CS|COMPOUNDCRS|BOUNDCRS|SOURCECRS)$/;
const MAX_DEPTH = 32;

/** Our name for the unit that is this many metres long. The two feet differ by two parts in a million. */
export function unitOfLength(metres: number | undefined): string | undefined {
  for (const [name, length] of LENGTH_UNITS) if (Math.abs((metres ?? 0) / length - 1) < 5e-7) return name;
  return undefined;
}

/** The length of one of our units in metres. */
export function metresIn(unit: string | undefined): number | undefined {
  return LENGTH_UNITS.get(unit ?? '');
}

/** Finds the units in a CRS given as WKT 1 or WKT 2. Text that is no WKT describes nothing. */
export function describeWkt(text: string): Georeference {
  const systems = unwrap(parseWkt(text));
  if (systems.length === 0) return {};
  const cartesian = systems.find(isCartesian);
  const angular = systems.some(({ keyword }) => GEOGRAPHIC.test(keyword) || GEODETIC.test(keyword));
  const vertical = [...systems, ...(cartesian?.children ?? [])].find(({ keyword }) => VERTICAL.test(keyword));
  return {
    crs: text,
    geographic: !cartesian && angular,
    unit: cartesian && axisUnit(cartesian),
    heightUnit: vertical && axisUnit(vertical),
  };
}

function isCartesian({ keyword, children }: WktNode): boolean {
  if (!GEODETIC.test(keyword)) return CARTESIAN.test(keyword);
  return children.some((child) => child.keyword === 'CS' && /^cartesian$/i.test(child.values[0]));
}

function unwrap(nodes: WktNode[]): WktNode[] {
  return nodes.flatMap((node) => (WRAPPER.test(node.keyword) ? unwrap(node.children) : [node]));
}

/** Units deeper in the tree belong to the ellipsoid or to projection parameters, not to the coordinates. */
function axisUnit({ children }: WktNode): string | undefined {
  const inAxes = children.filter(({ keyword }) => keyword === 'AXIS').flatMap((axis) => axis.children);
  const unit = [...children, ...inAxes].find(({ keyword }) => /^(LENGTH)?UNIT$/.test(keyword));
  if (!unit) return undefined;
  return (
    unitOfLength(Number(unit.values[1])) ?? (/^unknown$/i.test(unit.values[0]) ? undefined : unit.values[0])
  );
}

function parseWkt(text: string): WktNode[] {
  const root: WktNode = { keyword: '', values: [], children: [] };
  const path = [root];
  for (const [token, string, word, opens] of text.matchAll(/"([^"]*)"|([^\s",[\]()]+)(\s*[[(])?|[\])]/g)) {
    const parent = path[path.length - 1];
    if (opens) {
      if (path.length > MAX_DEPTH) return [];
      const node: WktNode = { keyword: word.toUpperCase(), values: [], children: [] };
      parent.children.push(node);
      path.push(node);
    } else if (token !== ']' && token !== ')') parent.values.push(string ?? word);
    else if (path.length > 1) path.pop();
  }
  return root.children;
}
