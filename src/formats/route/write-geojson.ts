import type { Georeference } from '../../core/field/export-options.ts';
import { unproject } from '../../core/grid/local-frame.ts';
import type { RouteData } from '../../core/job/route.ts';
import { mapSystemOf, type MapSystem } from '../points/map-system.ts';
import { metresIn, unitNamed } from '../points/units.ts';
import { cornersOf } from './corners.ts';

/** A name that GDAL reads. Even local coordinates need one, as a file with none is taken to be in degrees. */
function nameOf(system: MapSystem, unit: string | undefined): string {
  if (system.type === 'wkt') return system.wkt;
  if (system.type === 'geographic' || (system.type === 'projected' && !system.metres))
    return `urn:ogc:def:crs:EPSG::${system.code}`;
  const name = system.type === 'projected' ? `EPSG:${system.code} in another unit` : 'Local coordinates';
  return `LOCAL_CS["${name}",UNIT["${unitNamed(unit) ?? 'unknown'}",${metresIn(unit) ?? 1}]]`;
}

/**
 * A route as one LineString. That of a cloud in degrees follows RFC 7946. Any other keeps its coordinates, and names
 * their system in the `crs` member of the 2008 specification.
 */
export function geoJsonLines(route: RouteData, georeference: Georeference): string[] {
  const { length, minClearance, minHeadroom } = route;
  const { unit } = georeference;
  const system = mapSystemOf(georeference);
  const path = route.path.slice();
  if (system.type === 'frame') unproject(path, system.frame);
  const collection = {
    type: 'FeatureCollection',
    ...(system.type !== 'frame' && { crs: { type: 'name', properties: { name: nameOf(system, unit) } } }),
    features: [
      {
        type: 'Feature',
        // JSON has null for the infinite headroom of open sky.
        properties: { length, minClearance, minHeadroom, unit },
        geometry: { type: 'LineString', coordinates: cornersOf(path) },
      },
    ],
  };
  return [JSON.stringify(collection)];
}
