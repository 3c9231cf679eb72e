import { viewOf } from '../bytes/byte-reader.ts';
import type { LasHeader } from './header.ts';
import { unitOfCrs } from '../points/epsg.ts';
import { unitOfLength } from '../points/units.ts';
import { describeWkt, type Georeference } from '../points/wkt.ts';
import { DOUBLES_TAG, EPSG_UNITS, KEY, MODEL, USER_DEFINED } from '../tiff/geo-keys.ts';

/**
 * The CRS and units of a LAS file. Where it has both WKT and GeoTIFF keys, one fills the other's gaps. A unit that
 * is stated outranks that of an EPSG code: surveys in feet often cite the code of the same system in metres.
 */
export function lasGeoreference({ records, prefersWkt }: LasHeader): Georeference {
  const wktBytes = records.wkt ?? records.liblasWkt;
  const wkt = wktBytes ? describeWkt(new TextDecoder().decode(wktBytes).split('\0')[0].trim()) : {};
  const keys = records.geoKeys ? describeGeoKeys(readKeys(records.geoKeys, records.geoDoubles)) : {};
  const [first, second] = prefersWkt || !keys.crs ? [wkt, keys] : [keys, wkt];
  const geographic = first.geographic ?? second.geographic;
  const geocentric = first.geocentric ?? second.geocentric;
  const verticalCode = first.verticalCode ?? second.verticalCode;
  return {
    crs: first.crs ?? second.crs,
    geographic,
    geocentric,
    unit: geographic ? undefined : (first.unit ?? second.unit ?? unitOfCrs(keys.code)),
    heightUnit: geocentric ? undefined : (first.heightUnit ?? second.heightUnit ?? unitOfCrs(verticalCode)),
    verticalCode,
  };
}

function describeGeoKeys(keys: Map<number, number>): Georeference & { code?: number } {
  const model = keys.get(KEY.modelType);
  const geocentric = model === MODEL.geocentric;
  const geographic =
    model === MODEL.geographic ||
    (model !== MODEL.projected && !geocentric && !keys.has(KEY.projectedCrs) && keys.has(KEY.geodeticCrs));
  const codeAt = (key: number): number | undefined => {
    const code = keys.get(key) ?? 0;
    return code >= 1024 && code < USER_DEFINED ? code : undefined;
  };
  const unitAt = (key: number): string | undefined => unitOfLength(EPSG_UNITS.get(keys.get(key) ?? 0));
  // The geographic CRS under a user-defined projection does not describe the coordinates.
  const code = codeAt(geographic || geocentric ? KEY.geodeticCrs : KEY.projectedCrs);
  const unit = unitAt(KEY.linearUnit) ?? unitOfLength(keys.get(KEY.linearUnitSize));
  const verticalCode = codeAt(KEY.verticalCrs);
  return {
    code,
    crs: code ? `EPSG:${code}` : undefined,
    geographic,
    geocentric,
    // Every geocentric CRS of EPSG's is in metres.
    unit: geocentric ? (unitAt(KEY.geocentricUnit) ?? unit ?? 'metre') : geographic ? undefined : unit,
    heightUnit: unitAt(KEY.verticalUnit),
    // GeoTIFF 1.0 has codes of ellipsoids and datums here, which name no vertical CRS.
    verticalCode: unitOfCrs(verticalCode) ? verticalCode : undefined,
  };
}

/** The keys whose value is a code, stored in the directory itself, or a number among the `doubles`. */
function readKeys(directory: Uint8Array, doubles: Uint8Array = new Uint8Array()): Map<number, number> {
  const view = viewOf(directory);
  const keys = new Map<number, number>();
  for (let at = 8; at + 8 <= directory.length && at <= 8 * view.getUint16(6, true); at += 8) {
    const [key, tag, value] = [0, 2, 6].map((offset) => view.getUint16(at + offset, true));
    if (tag === 0) keys.set(key, value);
    else if (tag === DOUBLES_TAG && 8 * value + 8 <= doubles.length)
      keys.set(key, viewOf(doubles).getFloat64(8 * value, true));
  }
  return keys;
}
