import { viewOf } from '../bytes/byte-reader.ts';
import type { LasHeader } from './header.ts';
import { describeWkt, unitOfLength, type Georeference } from '../points/wkt.ts';

/** GeoTIFF key numbers (OGC 19-008). */
const KEY = {
  modelType: 1024,
  geographicCrs: 2048,
  projectedCrs: 3072,
  linearUnit: 3076,
  verticalUnit: 4099,
};
const MODEL = { projected: 1, geographic: 2 };
const USER_DEFINED = 32767;

/** Metres in the EPSG units that surveys use. */
const EPSG_UNITS = new Map([
  [9001, 1],
  [9002, 0.3048],
  [9003, 1200 / 3937],
]);

/** The CRS and units of a LAS file. Where it has both WKT and GeoTIFF keys, one fills the other's gaps. */
export function lasGeoreference({ records, prefersWkt }: LasHeader): Georeference {
  const wktBytes = records.wkt ?? records.liblasWkt;
  const wkt = wktBytes ? describeWkt(new TextDecoder().decode(wktBytes).split('\0')[0].trim()) : {};
  const keys = records.geoKeys ? describeGeoKeys(records.geoKeys) : {};
  const [first, second] = prefersWkt || !keys.crs ? [wkt, keys] : [keys, wkt];
  return {
    crs: first.crs ?? second.crs,
    geographic: first.geographic ?? second.geographic,
    unit: first.geographic ? undefined : (first.unit ?? second.unit),
    heightUnit: first.heightUnit ?? second.heightUnit,
  };
}

function describeGeoKeys(directory: Uint8Array): Georeference {
  const keys = inlineKeys(directory);
  const model = keys.get(KEY.modelType);
  const geographic =
    model === MODEL.geographic ||
    (model !== MODEL.projected && !keys.has(KEY.projectedCrs) && keys.has(KEY.geographicCrs));
  // The geographic CRS under a user-defined projection does not describe the coordinates.
  const code = keys.get(geographic ? KEY.geographicCrs : KEY.projectedCrs) ?? 0;
  const unitAt = (key: number): string | undefined => unitOfLength(EPSG_UNITS.get(keys.get(key) ?? 0));
  return {
    crs: code >= 1024 && code < USER_DEFINED ? `EPSG:${code}` : undefined,
    geographic,
    unit: geographic ? undefined : unitAt(KEY.linearUnit),
    heightUnit: unitAt(KEY.verticalUnit),
  };
}

/** The keys whose value is a code, stored in the directory itself. */
function inlineKeys(directory: Uint8Array): Map<number, number> {
  const view = viewOf(directory);
  const keys = new Map<number, number>();
  for (let at = 8; at + 8 <= directory.length && at <= 8 * view.getUint16(6, true); at += 8)
    if (view.getUint16(at + 2, true) === 0) keys.set(view.getUint16(at, true), view.getUint16(at + 6, true));
  return keys;
}
