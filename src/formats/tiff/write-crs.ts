import type { Georeference } from '../../core/field/export-options.ts';
import { mapSystemOf } from '../points/map-system.ts';
import { metresIn } from '../points/units.ts';
import { asciiOf, type TiffField } from './directory.ts';
import { DOUBLES_TAG, EPSG_UNITS, KEY, KEYS_TAG, MODEL, TEXTS_TAG, USER_DEFINED } from './geo-keys.ts';

/** A key with a code, a text or a float64. */
type GeoKey = [key: number, value: number | string | { double: number }];

const PIXEL_IS_AREA = 1;
const ORTHOGRAPHIC = 21;
const WGS_84 = 4326;
const DEGREE = 9102;

function unitKeys(metres: number | undefined): GeoKey[] {
  if (!metres) return [];
  const code = [...EPSG_UNITS].find(([, length]) => length === metres)?.[0];
  if (code) return [[KEY.linearUnit, code]];
  return [
    [KEY.linearUnit, USER_DEFINED],
    [KEY.linearUnitSize, { double: metres }],
  ];
}

function systemKeys(georeference: Georeference): GeoKey[] {
  const system = mapSystemOf(georeference);
  switch (system.type) {
    case 'projected':
      return [[KEY.modelType, MODEL.projected], [KEY.projectedCrs, system.code], ...unitKeys(system.metres)];
    case 'geographic':
      return [
        [KEY.modelType, MODEL.geographic],
        [KEY.geodeticCrs, system.code],
      ];
    case 'frame':
      return [
        [KEY.modelType, MODEL.projected],
        [KEY.citation, 'Local orthographic frame'],
        [KEY.geodeticCrs, WGS_84],
        [KEY.angularUnit, DEGREE],
        [KEY.projectedCrs, USER_DEFINED],
        [KEY.projection, USER_DEFINED],
        [KEY.method, ORTHOGRAPHIC],
        ...unitKeys(1),
        [KEY.falseEasting, { double: 0 }],
        [KEY.falseNorthing, { double: 0 }],
        [KEY.centreLongitude, { double: system.frame.longitude }],
        [KEY.centreLatitude, { double: system.frame.latitude }],
      ];
    case 'wkt':
      // GeoTIFF has no key for WKT. This citation is Esri's convention, which GDAL reads too.
      return [
        [KEY.modelType, USER_DEFINED],
        [KEY.projectedCitation, `ESRI PE String = ${system.wkt}`],
      ];
    case 'local': {
      const unit = unitKeys(metresIn(georeference.unit));
      return unit.length > 0
        ? [[KEY.modelType, USER_DEFINED], [KEY.citation, 'Local coordinates'], ...unit]
        : [];
    }
  }
}

/** The TIFF fields that give a CRS. There are none where not even the unit is known. */
export function crsFields(georeference: Georeference): TiffField[] {
  const keys = systemKeys(georeference);
  if (keys.length === 0) return [];
  keys.push([KEY.rasterType, PIXEL_IS_AREA]);
  const directory = [1, 1, 0, keys.length];
  const doubles: number[] = [];
  let texts = '';
  for (const [key, value] of keys.sort(([a], [b]) => a - b)) {
    if (typeof value === 'number') directory.push(key, 0, 1, value);
    else if (typeof value === 'object') directory.push(key, DOUBLES_TAG, 1, doubles.push(value.double) - 1);
    else {
      const text = `${asciiOf(value).replaceAll('|', ' ')}|`;
      directory.push(key, TEXTS_TAG, text.length, texts.length);
      texts += text;
    }
  }
  const fields: TiffField[] = [[KEYS_TAG, Uint16Array.from(directory)]];
  if (doubles.length > 0) fields.push([DOUBLES_TAG, Float64Array.from(doubles)]);
  if (texts) fields.push([TEXTS_TAG, texts]);
  return fields;
}
