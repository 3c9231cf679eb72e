import type { Georeference } from '../../core/field/export-options.ts';
import type { RouteData } from '../../core/job/route.ts';
import { unitNamed } from '../points/units.ts';
import { cornersOf } from './corners.ts';

/** The values of `$INSUNITS`, in which 0 is no unit. */
const UNIT_CODES: Record<string, number | undefined> = {
  inch: 1,
  foot: 2,
  millimetre: 4,
  centimetre: 5,
  metre: 6,
  kilometre: 7,
  yard: 10,
  micrometre: 13,
  decimetre: 14,
  'US survey foot': 21,
};

const LAYER = 'route';
const POLYLINE_3D = 8;
const VERTEX_3D = 32;

/** A group code, and its value. */
type Group = [code: number, value: string | number];

function section(name: string, groups: Group[]): Group[] {
  return [[0, 'SECTION'], [2, name], ...groups, [0, 'ENDSEC']];
}

function entity(type: string, place: number[], flags: number): Group[] {
  return [[0, type], [8, LAYER], ...place.map((part, axis): Group => [10 * (axis + 1), part]), [70, flags]];
}

/** A route as one 3D polyline in DXF R12, the last version that needs no tables or handles. */
export function dxfLines({ path }: RouteData, { unit }: Georeference): string[] {
  const groups: Group[] = [
    ...section('HEADER', [
      [9, '$ACADVER'],
      [1, 'AC1009'],
      [9, '$INSUNITS'],
      [70, UNIT_CODES[unitNamed(unit) ?? ''] ?? 0],
    ]),
    ...section('ENTITIES', [
      ...entity('POLYLINE', [0, 0, 0], POLYLINE_3D),
      // Vertices follow.
      [66, 1],
      ...cornersOf(path).flatMap((corner) => entity('VERTEX', corner, VERTEX_3D)),
      [0, 'SEQEND'],
      [8, LAYER],
    ]),
    [0, 'EOF'],
  ];
  return groups.flatMap(([code, value]) => [String(code).padStart(3), String(value)]);
}
