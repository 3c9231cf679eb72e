import type { Georeference } from '../../core/field/export-options.ts';
import { frameOf, type LocalFrame } from '../../core/grid/local-frame.ts';
import { fingerprintOfCode, unitOfCrs } from './epsg.ts';
import { metresIn, unitNamed, unitOfLength } from './units.ts';
import { fingerprintOf } from './wkt-fingerprint.ts';
import { axisUnitOf, epsgCodeOf, systemsIn, type WktNode, type WktSystems } from './wkt-tree.ts';

/** The CRS of x and y alone, in the forms that the formats of maps can hold. */
export type MapSystem =
  | { type: 'frame'; frame: LocalFrame }
  /** `metres` is the coordinates' unit, where that is not the code's own. */
  | { type: 'projected'; code: number; metres?: number }
  | { type: 'geographic'; code: number }
  | { type: 'wkt'; wkt: string }
  /** Not placed on the Earth: there is no CRS, or none that is sure to describe the coordinates. */
  | { type: 'local' };

const LOCAL: MapSystem = { type: 'local' };

/** GDAL reads about 2,400 characters of a GeoTIFF's citation. */
const MAX_WKT_LENGTH = 2350;

const IDENTIFIER = /^(AUTHORITY|ID)$/;
const DESCRIPTION = /^(USAGE|SCOPE|AREA|BBOX|REMARK)$/;

function systemOfCode(code: number, unit: string | undefined): MapSystem {
  if (!fingerprintOfCode(code)) return LOCAL;
  const own = unitOfCrs(code);
  if (!own) return metresIn(unit) ? LOCAL : { type: 'geographic', code };
  if (!unit || unitNamed(unit) === own) return { type: 'projected', code };
  const metres = metresIn(unit);
  return metres ? { type: 'projected', code, metres } : LOCAL;
}

/** A node's text, less the nodes under it that `isDropped` picks, and less white space. */
function textOf(wkt: string, root: WktNode, isDropped: (node: WktNode, parent: WktNode) => boolean): string {
  const write = (parent: WktNode): string => {
    let [text, at] = ['', parent.start];
    for (const node of parent.children) {
      const before = wkt.slice(at, node.start);
      text += isDropped(node, parent) ? before.replace(/,\s*$/, '') : before + write(node);
      at = node.end;
    }
    return text + wkt.slice(at, parent.end);
  };
  return write(root).replace(/("[^"]*")|\s+/g, '$1');
}

function systemOfWkt(
  crs: string,
  main: WktNode,
  { vertical, bound }: WktSystems,
  unit: string | undefined,
): MapSystem {
  const factor = Number(axisUnitOf(main)?.values[1]);
  const statesUnit = !factor || !metresIn(unit) || unitOfLength(factor) === unitNamed(unit);
  const code = epsgCodeOf(main);
  const [own, cited] = [fingerprintOf(main), code ? fingerprintOfCode(code) : undefined];
  // Software that changes a system's unit or parameters often leaves its code in place.
  if (code && !(own?.isDecisive && cited && own.projection !== cited.projection)) {
    const system = systemOfCode(code, unit);
    if (system.type === 'projected' && !(system.metres && statesUnit && factor)) return system;
  }
  if (!own || !statesUnit) return LOCAL;
  const isForeign = (node: WktNode, parent: WktNode): boolean =>
    parent === main && (node === vertical || IDENTIFIER.test(node.keyword));
  const isSpare = (node: WktNode, parent: WktNode): boolean =>
    isForeign(node, parent) || IDENTIFIER.test(node.keyword) || DESCRIPTION.test(node.keyword);
  const wkt = [isForeign, isSpare]
    .map((isDropped) => textOf(crs, bound ?? main, isDropped))
    .find(({ length }) => length <= MAX_WKT_LENGTH);
  return wkt ? { type: 'wkt', wkt } : LOCAL;
}

/** What places a result's x and y on a map. The vertical part of a compound CRS is left out. */
export function mapSystemOf({ crs = '', unit, frame = frameOf(crs) }: Georeference): MapSystem {
  if (frame) return { type: 'frame', frame };
  const code = /^EPSG:\s*(\d+)(\+\d+)?$/i.exec(crs)?.[1];
  if (code) return systemOfCode(Number(code), unit);
  const systems = systemsIn(crs) ?? {};
  const { main, kind } = systems;
  if (!main || kind === 'geocentric') return LOCAL;
  if (kind === 'plane') return systemOfWkt(crs, main, systems, unit);
  const geographic = epsgCodeOf(main);
  return geographic ? systemOfCode(geographic, unit) : LOCAL;
}
