/** `KEYWORD[value, ..., CHILD[...], ...]` */
export interface WktNode {
  keyword: string;
  values: string[];
  children: WktNode[];
  /** Where it lies in the text. The end is exclusive. */
  start: number;
  end: number;
}

/** The parts of a CRS in WKT 1 or WKT 2. */
export interface WktSystems {
  /** The system of x and y, and of z too if it has three axes. */
  main?: WktNode;
  kind?: 'plane' | 'geographic' | 'geocentric';
  vertical?: WktNode;
  /** The `BOUNDCRS` round `main`, which gives its datum shift. */
  bound?: WktNode;
}

const PLANE = /^(PROJCS|PROJCRS|PROJECTEDCRS|LOCAL_CS|ENGCRS|ENGINEERINGCRS)$/;
const GEODETIC = /^(GEOGCS|GEOGCRS|GEOGRAPHICCRS|GEOCCS|GEODCRS|GEODETICCRS)$/;
const VERTICAL = /^(VERT_CS|VERTCS|VERTCRS|VERTICALCRS)$/;
const WRAPPER = /^(COMPD_CS|COMPOUNDCRS|BOUNDCRS|SOURCECRS)$/;
const MAX_DEPTH = 32;

export function childOf(node: WktNode | undefined, keyword: RegExp): WktNode | undefined {
  return node?.children.find((child) => keyword.test(child.keyword));
}

/** Nothing for text that is no WKT. */
export function systemsIn(text: string): WktSystems | undefined {
  const roots = parseWkt(text);
  const systems = unwrap(roots);
  if (systems.length === 0) return undefined;
  const [plane, geodetic] = [PLANE, GEODETIC].map((kind) =>
    systems.find(({ keyword }) => kind.test(keyword)),
  );
  const main = plane ?? geodetic;
  const isGeocentric =
    main?.keyword === 'GEOCCS' || /^cartesian$/i.test(childOf(main, /^CS$/)?.values[0] ?? '');
  return {
    main,
    kind: plane ? 'plane' : geodetic && (isGeocentric ? 'geocentric' : 'geographic'),
    vertical: systems.find(({ keyword }) => VERTICAL.test(keyword)) ?? childOf(main, VERTICAL),
    bound: [...roots, ...roots.flatMap(({ children }) => children)].find(
      (node) => node.keyword === 'BOUNDCRS' && main !== undefined && unwrap([node]).includes(main),
    ),
  };
}

/** The EPSG code that a node gives for itself. */
export function epsgCodeOf(node: WktNode | undefined): number | undefined {
  const id = node?.children.find(
    ({ keyword, values }) => /^(AUTHORITY|ID)$/.test(keyword) && /^epsg$/i.test(values[0]),
  );
  const code = Number(id?.values[1]);
  // GeoTIFF's 32767, "user-defined", finds its way into WKT.
  return code >= 1024 && code < 32767 ? code : undefined;
}

const LENGTH_UNIT = /^(LENGTH)?UNIT$/;

/** The unit of a system's first axis. Units deeper in the tree belong to the ellipsoid or to projection parameters. */
export function axisUnitOf(system: WktNode | undefined): WktNode | undefined {
  return childOf(childOf(system, /^AXIS$/), LENGTH_UNIT) ?? childOf(system, LENGTH_UNIT);
}

/** The unit that a system of three axes gives to its heights alone. */
export function heightUnitOf(system: WktNode | undefined): WktNode | undefined {
  const axis = system?.children.find(
    ({ keyword, values }) => keyword === 'AXIS' && /^(up|down)$/i.test(values[1]),
  );
  // The last is Esri's.
  return childOf(axis, LENGTH_UNIT) ?? childOf(system, /^LINUNIT$/);
}

function unwrap(nodes: WktNode[]): WktNode[] {
  return nodes.flatMap((node) => (WRAPPER.test(node.keyword) ? unwrap(node.children) : [node]));
}

function parseWkt(text: string): WktNode[] {
  const root: WktNode = { keyword: '', values: [], children: [], start: 0, end: text.length };
  const path = [root];
  for (const match of text.matchAll(/"([^"]*)"|([^\s",[\]()]+)(\s*[[(])?|[\])]/g)) {
    const [token, string, word, opens] = match;
    const parent = path[path.length - 1];
    if (opens) {
      if (path.length > MAX_DEPTH) return [];
      const keyword = word.toUpperCase();
      const node: WktNode = { keyword, values: [], children: [], start: match.index, end: text.length };
      parent.children.push(node);
      path.push(node);
    } else if (token !== ']' && token !== ')') parent.values.push(string ?? word);
    else if (path.length > 1) path.pop()!.end = match.index + 1;
  }
  return root.children;
}
