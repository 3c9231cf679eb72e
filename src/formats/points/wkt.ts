import { unitOfCrs } from './epsg.ts';
import { unitNamed, unitOfLength } from './units.ts';
import { axisUnitOf, epsgCodeOf, heightUnitOf, systemsIn, type WktNode } from './wkt-tree.ts';

/** What a file says about its coordinates. */
export interface Georeference {
  /** `EPSG:code` or WKT. */
  crs?: string;
  /** Whether x and y are declared to be angles. */
  geographic?: boolean;
  /** Whether x, y and z run from the centre of the Earth. */
  geocentric?: boolean;
  /** The unit of x and y, if it is a length. */
  unit?: string;
  /** The unit of z, if it is given on its own. */
  heightUnit?: string;
  /** The EPSG code of the system of heights. */
  verticalCode?: number;
}

/** Finds the units in a CRS given as WKT 1 or WKT 2. Text that is no WKT describes nothing. */
export function describeWkt(text: string): Georeference {
  const systems = systemsIn(text);
  if (!systems) return {};
  const { main, kind, vertical } = systems;
  return {
    crs: text,
    geographic: kind === 'geographic',
    geocentric: kind === 'geocentric',
    unit: kind === 'geographic' ? undefined : (nameOf(axisUnitOf(main)) ?? unitOfCrs(epsgCodeOf(main))),
    heightUnit: nameOf(axisUnitOf(vertical) ?? heightUnitOf(main)),
    verticalCode: epsgCodeOf(vertical),
  };
}

/** A CRS without what it says of heights, for coordinates whose z was converted to the unit of x and y. */
export function withoutHeights(crs: string): string {
  const { main, vertical } = systemsIn(crs) ?? {};
  if (!main) return crs;
  const replacing = ({ start, end }: WktNode, text: string): string =>
    crs.slice(main.start, start).replace(/,\s*$/, text && ',') + text + crs.slice(end, main.end);
  if (vertical && main.children.includes(vertical)) return replacing(vertical, '');
  const [unit, heightUnit] = [axisUnitOf(main), heightUnitOf(main)];
  return unit && heightUnit
    ? replacing(heightUnit, heightUnit.keyword + crs.slice(unit.start + unit.keyword.length, unit.end))
    : crs.slice(main.start, main.end);
}

function nameOf(unit: WktNode | undefined): string | undefined {
  if (!unit) return undefined;
  const [name, metres] = [unit.values[0], Number(unit.values[1])];
  // Some writers leave the factor at 1 whatever unit they name.
  const known = metres === 1 ? (unitNamed(name) ?? 'metre') : (unitOfLength(metres) ?? unitNamed(name));
  return known ?? (/^unknown$/i.test(name) ? undefined : name);
}
