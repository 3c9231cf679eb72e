import { axisUnitOf, childOf, type WktNode } from './wkt-tree.ts';

/** A digest of what a CRS is, which is the same in the WKT of OGC, of ISO and of Esri. */
export interface Fingerprint {
  /** Three characters for the method, its parameters and the ellipsoid. */
  projection: string;
  /** One character for the year in the datum's name, which is all that its spellings share. */
  datum: string;
  /** Whether every dialect gives this projection the same parameters, so that another digest means another system. */
  isDecisive?: boolean;
}

const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_';
const DEGREE = Math.PI / 180;

const COMMON_METHODS = new Map([
  ['cylinder', /^(transversemercator|gausskruger)$/],
  ['cone', /^lambert(conformalconic|conicconformal)([12]sp)?$/],
  ['albers', /^albers/],
]);

/** The first node of a kind, at any depth. */
function search(node: WktNode, keyword: RegExp): WktNode | undefined {
  return childOf(node, keyword) ?? node.children.map((child) => search(child, keyword)).find(Boolean);
}

function factorOf(unit: WktNode | undefined): number | undefined {
  return Number(unit?.values[1]) || undefined;
}

/** FNV-1a, in three digits of six bits. */
function digest(text: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return [26, 20, 14].map((shift) => DIGITS[(hash >>> shift) & 63]).join('');
}

/** Five digits, since writers round. The nudge keeps a value such as 0.999975 off the tie. */
function rounded(value: number): number {
  return Number((value * (1 + 1e-7)).toPrecision(5));
}

/** Nothing for a system that is not tied to the Earth. */
export function fingerprintOf(system: WktNode): Fingerprint | undefined {
  const ellipsoid = search(system, /^(SPHEROID|ELLIPSOID)$/);
  if (!ellipsoid) return undefined;
  const radius = Number(ellipsoid.values[1]) * (factorOf(childOf(ellipsoid, /UNIT$/)) ?? 1);
  const conversion = childOf(system, /^CONVERSION$/) ?? system;
  const name = childOf(conversion, /^(PROJECTION|METHOD)$/)?.values[0] ?? '';
  const letters = name.toLowerCase().replace(/[^a-z\d]/g, '');
  const common = [...COMMON_METHODS].find(([, spellings]) => spellings.test(letters))?.[0];

  const angle = factorOf(childOf(childOf(system, /^GEOGCS$/), /^UNIT$/)) ?? DEGREE;
  const length = factorOf(axisUnitOf(system)) ?? 1;
  const parameters = conversion.children
    .filter(({ keyword }) => keyword === 'PARAMETER')
    .map((parameter) => {
      const [what, value] = [parameter.values[0], Number(parameter.values[1])];
      const own = factorOf(childOf(parameter, /UNIT$/));
      if (/easting|northing/i.test(what)) return rounded(value * (own ?? length));
      return rounded(value * (/scale/i.test(what) ? 1 : (own ?? angle) / DEGREE));
    });
  // Dialects name and order them differently, repeat some, and leave out those that do nothing.
  const telling = [...new Set(parameters)]
    .filter((value) => value !== 0 && value !== 1)
    .sort((a, b) => a - b);
  const isFromGreenwich = !Number(search(system, /^PRIMEM(ERIDIAN)?$/)?.values[1]);
  const datum = search(system, /^(DATUM|GEODETICDATUM|ENSEMBLE)$/)?.values[0] ?? '';
  const year = datum.match(/\d{2,}/g)?.at(-1);
  return {
    projection: digest([common ?? letters, Math.round(radius), isFromGreenwich, ...telling].join()),
    datum: DIGITS[year ? 1 + (Number(year.slice(-2)) % 63) : 0],
    isDecisive: common !== undefined && isFromGreenwich && telling.length > 0,
  };
}
