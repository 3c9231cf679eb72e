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

/** A frame as a PROJ string, which GIS tools take as a CRS. */
export function crsOf({ longitude, latitude }: LocalFrame): string {
  return `+proj=ortho +lat_0=${latitude} +lon_0=${longitude} +ellps=WGS84 +units=m +type=crs`;
}

/** The frame that `crsOf` wrote as this CRS, if it did. */
export function frameOf(crs: string): LocalFrame | undefined {
  const [, latitude, longitude] = (/ \+lat_0=(\S+) \+lon_0=(\S+) /.exec(crs) ?? []).map(Number);
  return crsOf({ longitude, latitude }) === crs ? { longitude, latitude } : undefined;
}
