import type { Georeference } from '../../core/field/export-options.ts';
import type { RouteData, RouteFormat } from '../../core/job/route.ts';
import { cornersOf } from './corners.ts';
import { dxfLines } from './write-dxf.ts';
import { geoJsonLines } from './write-geojson.ts';

const WRITERS: Record<RouteFormat, (route: RouteData, georeference: Georeference) => string[]> = {
  csv: ({ path }) => ['x,y,z', ...cornersOf(path).map((corner) => corner.join(','))],
  obj({ path }) {
    const vertices = cornersOf(path).map((corner) => `v ${corner.join(' ')}`);
    return ['o route', ...vertices, `l ${vertices.map((_, i) => i + 1).join(' ')}`];
  },
  geojson: geoJsonLines,
  dxf: dxfLines,
};

/** Writes a route as text. Each number has the fewest digits that read back as the same float64. */
export function* writeRoute(
  route: RouteData,
  format: RouteFormat,
  georeference: Georeference = {},
): Iterable<Uint8Array<ArrayBuffer>> {
  yield new TextEncoder().encode(`${WRITERS[format](route, georeference).join('\n')}\n`);
}
