import type { XmlElement } from '@rgrove/parse-xml';
import { IsofrontError } from '../../core/errors.ts';
import { describeField, type E57Field } from './field.ts';
import { attributeOf, childOf, childrenOf, valueOf } from './xml.ts';
import { corrupt, type PointRun } from '../points/point-reader.ts';

/** One entry of `data3D`. */
export interface E57Scan {
  records: number;
  /** Where its binary section starts in the file. */
  fileOffset: number;
  /** The number of byte streams in each packet. */
  streams: number;
  /** The fields that are decoded, by name. */
  fields: Map<string, E57Field>;
  spherical: boolean;
  /** Three rows of rotation, each followed by its translation. */
  pose: number[];
  /** The darkest and brightest value of each channel, if the file says. */
  colorLimits?: number[][];
}

const CARTESIAN = ['cartesianX', 'cartesianY', 'cartesianZ'];
const SPHERICAL = ['sphericalRange', 'sphericalAzimuth', 'sphericalElevation'];
const COLORS = ['colorRed', 'colorGreen', 'colorBlue'];
/** A wider range is the default of a number type, and says nothing about brightness. */
const MAX_COLOR_RANGE = 2 ** 32;

/** Understands a scan's XML. A scan without records gives nothing. */
export function describeScan(scan: XmlElement): E57Scan | undefined {
  const points = childOf(scan, 'points');
  if (!points) throw corrupt('A scan of the E57 file has no points element');
  const [records, fileOffset] = ['recordCount', 'fileOffset'].map((name) => attributeOf(points, name, NaN));
  if (records === 0) return undefined;
  if (![records, fileOffset].every((value) => Number.isInteger(value) && value > 0))
    throw corrupt('A scan of the E57 file does not say how many points it has, or where');
  if (childrenOf(childOf(points, 'codecs')).some((codec) => !childOf(codec, 'bitPackCodec')))
    throw unsupported('uses a codec other than bit packing');

  const prototype = childOf(points, 'prototype');
  const has = (name: string): boolean => childOf(prototype, name) !== undefined;
  const spherical = !CARTESIAN.every(has);
  if (spherical && !SPHERICAL.every(has))
    throw unsupported('has neither Cartesian nor spherical coordinates');
  const wanted = spherical
    ? [...SPHERICAL, 'sphericalInvalidState']
    : [...CARTESIAN, 'cartesianInvalidState'];
  if (COLORS.every(has)) wanted.push(...COLORS, 'isColorInvalid');
  const fields = new Map<string, E57Field>();
  let streams = 0;
  for (const element of childrenOf(prototype)) {
    if (wanted.includes(element.name)) fields.set(element.name, describeField(element, streams));
    streams += streamsOf(element);
  }
  const colorLimits = colorLimitsOf(childOf(scan, 'colorLimits'), fields);
  return {
    records,
    fileOffset,
    streams,
    fields,
    spherical,
    pose: poseOf(childOf(scan, 'pose')),
    colorLimits,
  };
}

/** Turns decoded fields into posed points: those with a valid colour, then those without. */
export function scanPoints(scan: E57Scan, values: Map<string, Float64Array>): PointRun[] {
  const { spherical, pose, colorLimits } = scan;
  const columns = (names: string[]): Float64Array[] =>
    names.map((name) => values.get(name)).filter((column) => column !== undefined);
  const [a, b, c] = columns(spherical ? SPHERICAL : CARTESIAN);
  const channels = columns(COLORS);
  const invalid = values.get(spherical ? 'sphericalInvalidState' : 'cartesianInvalidState');
  const colorless = values.get('isColorInvalid');
  const gather = (colored: boolean): PointRun => {
    const positions = new Float64Array(3 * a.length);
    const colors = colored ? new (colorLimits ? Uint8Array : Float32Array)(3 * a.length) : undefined;
    const atScanner: number[] = [];
    let to = 0;
    for (let i = 0; i < a.length; i++) {
      if (invalid?.[i] || (colorless && colored === (colorless[i] !== 0))) continue;
      const level = spherical ? a[i] * Math.cos(c[i]) : 0;
      const x = spherical ? level * Math.cos(b[i]) : a[i];
      const y = spherical ? level * Math.sin(b[i]) : b[i];
      const z = spherical ? a[i] * Math.sin(c[i]) : c[i];
      if (x === 0 && y === 0 && z === 0) atScanner.push(to / 3);
      for (let axis = 0, at = 0; axis < 3; axis++, at += 4, to++) {
        positions[to] = pose[at] * x + pose[at + 1] * y + pose[at + 2] * z + pose[at + 3];
        if (colors)
          colors[to] = colorLimits ? toByte(channels[axis][i], colorLimits[axis]) : channels[axis][i];
      }
    }
    return { positions: positions.slice(0, to), colors: colors?.slice(0, to), atScanner };
  };
  return colorless ? [gather(true), gather(false)] : [gather(channels.length > 0)];
}

function toByte(value: number, limits: number[]): number {
  return Math.round(255 * Math.min(1, Math.max(0, (value - limits[0]) / (limits[1] - limits[0]))));
}

/** Each leaf of the prototype has a stream, in the order of the XML. */
function streamsOf(element: XmlElement): number {
  if (!['Structure', 'Vector'].includes(element.attributes.type)) return 1;
  return childrenOf(element).reduce((sum, child) => sum + streamsOf(child), 0);
}

function colorLimitsOf(
  declared: XmlElement | undefined,
  fields: Map<string, E57Field>,
): number[][] | undefined {
  const stated = COLORS.map((name) =>
    ['Minimum', 'Maximum'].map((end) => valueOf(declared, name + end) ?? NaN),
  );
  const ranges = COLORS.map((name) => fields.get(name)?.range ?? [0, 0]);
  return [stated, ranges].find((limits) =>
    limits.every(([low, high]) => high > low && high - low <= MAX_COLOR_RANGE),
  );
}

function poseOf(pose?: XmlElement): number[] {
  const quaternion = ['w', 'x', 'y', 'z'].map((name) => valueOf(childOf(pose, 'rotation'), name) ?? 0);
  const [tx, ty, tz] = ['x', 'y', 'z'].map((name) => valueOf(childOf(pose, 'translation'), name) ?? 0);
  // A missing rotation is all zeros, for which the matrix below is the identity.
  const [w, x, y, z] = quaternion.map((part) => part / (Math.hypot(...quaternion) || 1));
  return [
    [1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y), tx],
    [2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x), ty],
    [2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y), tz],
  ].flat();
}

function unsupported(cause: string): IsofrontError {
  return new IsofrontError('unsupported-format', `A scan of the E57 file ${cause}. Export it as LAS or PLY.`);
}
