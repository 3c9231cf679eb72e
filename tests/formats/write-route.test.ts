import { expect, it } from 'vitest';
import type { Georeference } from '../../src/core/field/export-options.ts';
import { project } from '../../src/core/grid/local-frame.ts';
import type { RouteData, RouteFormat } from '../../src/core/job/route.ts';
import { writeRoute } from '../../src/formats/route/write.ts';

const path = Float64Array.of(412305.2 + 1 / 3, 6671210.8 + 1e-9, 0.1 + 0.2, -1e-7, 0, 1, 2, 3, 4);

async function linesOf(format: RouteFormat, georeference?: Georeference, route?: Partial<RouteData>) {
  const parts = writeRoute(
    { path, length: 1, minClearance: 1, tightest: [0, 0, 0], ...route },
    format,
    georeference,
  );
  return (await new Blob([...parts]).text()).trimEnd().split('\n');
}

it('writes CSV that reads back to the same float64', async () => {
  const [header, ...rows] = await linesOf('csv');
  expect(header).toBe('x,y,z');
  expect(rows.flatMap((row) => row.split(',').map(Number))).toEqual([...path]);
});

it('writes one OBJ polyline, numbered from 1', async () => {
  const lines = await linesOf('obj');
  const vertices = lines.filter((line) => line.startsWith('v '));
  expect(vertices.flatMap((line) => line.split(' ').slice(1).map(Number))).toEqual([...path]);
  expect(lines.at(-1)).toBe('l 1 2 3');
});

it.each([
  ['metre', '6'],
  ['US survey foot', '21'],
  [undefined, '0'],
])('writes one 3D polyline in DXF, with the unit %s', async (unit, code) => {
  const lines = await linesOf('dxf', { unit });
  const valuesOf = (...codes: number[]) =>
    lines.filter((_, i) => i % 2 && codes.includes(Number(lines[i - 1])));
  expect(valuesOf(0).join(' ')).toBe(
    'SECTION ENDSEC SECTION POLYLINE VERTEX VERTEX VERTEX SEQEND ENDSEC EOF',
  );
  expect(valuesOf(10, 20, 30).map(Number)).toEqual([0, 0, 0, ...path]);
  expect(valuesOf(70)).toEqual([code, '8', '32', '32', '32']);
});

async function geoJsonOf(georeference: Georeference, route?: Partial<RouteData>) {
  const { crs, features } = JSON.parse((await linesOf('geojson', georeference, route)).join(''));
  return { crs, ...features[0] };
}

it.each([
  [{ crs: 'EPSG:3067', unit: 'metre' }, 'urn:ogc:def:crs:EPSG::3067'],
  [{ crs: 'EPSG:3067', unit: 'foot' }, 'LOCAL_CS["EPSG:3067 in another unit",UNIT["foot",0.3048]]'],
  [{}, 'LOCAL_CS["Local coordinates",UNIT["unknown",1]]'],
])('keeps the coordinates of %j in GeoJSON, and names their system', async (georeference, name) => {
  const { crs, geometry } = await geoJsonOf(georeference);
  expect(crs).toEqual({ type: 'name', properties: { name } });
  expect(geometry.type).toBe('LineString');
  expect(geometry.coordinates.flat()).toEqual([...path]);
});

it.each([
  [24.95, 60.16],
  [-70.6, -33.4],
  [265.3, 0],
  [10, 89.9],
])('writes the degrees of a cloud at %f, %f in GeoJSON', async (longitude, latitude) => {
  const frame = { longitude, latitude };
  const degrees = [longitude, latitude, 3, longitude + 1.5, latitude - 2, 40];
  const local = Float64Array.from(degrees);
  project(local, frame);
  const { crs, geometry } = await geoJsonOf({ frame }, { path: local });
  expect(crs).toBeUndefined();
  expect(geometry.coordinates.flat()).toEqual(degrees.map((x) => expect.closeTo(x > 180 ? x - 360 : x, 9)));
});

it.each([
  [undefined, {}],
  [3.6, { minHeadroom: 3.6 }],
  [Infinity, { minHeadroom: null }],
])('gives the figures of a route with the headroom %s in GeoJSON', async (minHeadroom, written) => {
  const { properties } = await geoJsonOf({ unit: 'foot' }, { length: 9, minHeadroom });
  expect(properties).toEqual({ length: 9, minClearance: 1, unit: 'foot', ...written });
});
