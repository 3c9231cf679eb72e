/**
 * The frame in which a cloud in degrees is solved: metres east and north of this place, in the plane that
 * touches the WGS 84 ellipsoid there, and the file's heights in metres.
 */
export interface LocalFrame {
  /** Degrees east. */
  longitude: number;
  /** Degrees north. */
  latitude: number;
}

const EQUATOR_RADIUS = 6378137;
const INVERSE_FLATTENING = 298.257223563;
const ECCENTRICITY_SQUARED = (2 - 1 / INVERSE_FLATTENING) / INVERSE_FLATTENING;
const RADIANS = Math.PI / 180;

function normalRadius(sinLatitude: number): number {
  return EQUATOR_RADIUS / Math.sqrt(1 - ECCENTRICITY_SQUARED * sinLatitude * sinLatitude);
}

/** Turns longitude, latitude, height triples into a frame's x, y, z, in place. The method is EPSG 9840. */
export function project(positions: Float64Array, frame: LocalFrame): void {
  const [sin0, cos0] = [Math.sin(frame.latitude * RADIANS), Math.cos(frame.latitude * RADIANS)];
  const lift = normalRadius(sin0) * sin0;
  for (let at = 0; at < positions.length; at += 3) {
    const turn = (positions[at] - frame.longitude) * RADIANS;
    const sin = Math.sin(positions[at + 1] * RADIANS);
    const cos = Math.cos(positions[at + 1] * RADIANS);
    const radius = normalRadius(sin);
    positions[at] = radius * cos * Math.sin(turn);
    positions[at + 1] =
      radius * (sin * cos0 - cos * sin0 * Math.cos(turn)) +
      ECCENTRICITY_SQUARED * (lift - radius * sin) * cos0;
  }
}

/** The inverse of `project`. Longitudes come out between -180 and 180. */
export function unproject(positions: Float64Array, frame: LocalFrame): void {
  const [sin0, cos0] = [Math.sin(frame.latitude * RADIANS), Math.cos(frame.latitude * RADIANS)];
  const [radius, squash] = [normalRadius(sin0), 1 - ECCENTRICITY_SQUARED];
  for (let at = 0; at < positions.length; at += 3) {
    const [east, north] = [positions[at], positions[at + 1]];
    // The place in the plane, from the Earth's centre: out along the frame's meridian, and towards the pole.
    const [out, polar] = [radius * cos0 - north * sin0, radius * squash * sin0 + north * cos0];
    // The plane's normal meets the ellipsoid this far below it, which is the lesser root of a quadratic.
    const a = cos0 ** 2 + sin0 ** 2 / squash;
    const b = out * cos0 + (polar * sin0) / squash;
    const c = out ** 2 + east ** 2 + polar ** 2 / squash - EQUATOR_RADIUS ** 2;
    const drop = c / (b + Math.sqrt(b * b - a * c));
    const [x, z] = [out - drop * cos0, polar - drop * sin0];
    const longitude = frame.longitude + Math.atan2(east, x) / RADIANS;
    positions[at] = longitude - 360 * Math.round(longitude / 360);
    positions[at + 1] = Math.atan2(z, squash * Math.hypot(x, east)) / RADIANS;
  }
}

/** A frame as a PROJ string, which GIS tools take as a CRS. */
export function crsOf({ longitude, latitude }: LocalFrame): string {
  return `+proj=ortho +lat_0=${latitude} +lon_0=${longitude} +ellps=WGS84 +units=m +type=crs`;
}

/** The frame that `crsOf` wrote as this CRS, if it did. */
export function frameOf(crs: string): LocalFrame | undefined {
  const [, latitude, longitude] = (/ \+lat_0=(\S+) \+lon_0=(\S+) /.exec(crs) ?? []).map(Number);
  return crsOf({ longitude, latitude }) === crs ? { longitude, latitude } : undefined;
}
