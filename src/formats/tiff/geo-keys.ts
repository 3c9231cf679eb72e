/** GeoTIFF key numbers (OGC 19-008). */
export const KEY = {
  modelType: 1024,
  rasterType: 1025,
  citation: 1026,
  geodeticCrs: 2048,
  geocentricUnit: 2052,
  angularUnit: 2054,
  projectedCrs: 3072,
  projectedCitation: 3073,
  projection: 3074,
  method: 3075,
  linearUnit: 3076,
  linearUnitSize: 3077,
  falseEasting: 3082,
  falseNorthing: 3083,
  centreLongitude: 3088,
  centreLatitude: 3089,
  verticalCrs: 4096,
  verticalUnit: 4099,
};
export const MODEL = { projected: 1, geographic: 2, geocentric: 3 };
export const USER_DEFINED = 32767;

/** The TIFF tags that hold the keys, and their values that are not codes. */
export const KEYS_TAG = 34735;
export const DOUBLES_TAG = 34736;
export const TEXTS_TAG = 34737;

/** Metres in the EPSG units that surveys use. */
export const EPSG_UNITS: ReadonlyMap<number, number> = new Map([
  [1025, 0.001],
  [1033, 0.01],
  [9001, 1],
  [9002, 0.3048],
  [9003, 1200 / 3937],
  [9005, 0.3047972654],
  [9014, 1.8288],
  [9036, 1000],
]);
