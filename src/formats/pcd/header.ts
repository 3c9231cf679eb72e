import type { ByteSource } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { latin1 } from '../bytes/byte-reader.ts';
import { checkPointLimit, corrupt, counted, quoted } from '../points/point-reader.ts';
import { SCALAR_BYTES, type ScalarType } from '../bytes/record-decoder.ts';

/** `count` numbers of one type. Padding is named `_`, may repeat, and may have a count of 0. */
export interface PcdField {
  /** In lower case. */
  name: string;
  type: ScalarType;
  count: number;
  bytes: number;
}

/** What a PCD header says. */
export interface PcdHeader {
  encoding: string;
  points: number;
  fields: PcdField[];
  /** x, y and z, then nothing, or one field with 0xAARRGGBB, or red, green and blue. */
  used: PcdField[];
  bodyStart: number;
}

const MAX_HEADER_BYTES = 1 << 16;
const MAX_RECORD_BYTES = 1 << 20;
const COLOR_NAMES = [['rgb'], ['rgba'], ['red', 'green', 'blue'], ['r', 'g', 'b']];

/** Reads the header of a PCD file, up to version 0.7. */
export async function readPcdHeader(source: ByteSource): Promise<PcdHeader> {
  const text = latin1(await source.read(0, MAX_HEADER_BYTES));
  // Exactly one line end is passed: a binary body may start with another.
  const data = /^[ \t]{0,64}DATA[ \t]+(\w+)[ \t]*(\r\n|\n|\r|$)/im.exec(text);
  if (!data) throw corrupt('The PCD header is cut off, or has no DATA line in its first 64 KiB');
  const entries = new Map<string, string[]>();
  for (const line of text
    .slice(0, data.index)
    .replace(/^ï»¿/, '')
    .toLowerCase()
    .split(/[\r\n]+/)) {
    const [key, ...values] = line.split('#')[0].trim().split(/\s+/);
    entries.set(key, values);
  }
  const fields = parseFields(entries);
  const bodyStart = data.index + data[0].length;
  return {
    encoding: data[1].toLowerCase(),
    points: pointCount(entries),
    fields,
    used: usedFields(fields),
    bodyStart,
  };
}

/** The bytes that these fields take in one point. */
export function bytesOf(fields: PcdField[]): number {
  return fields.reduce((sum, { bytes }) => sum + bytes, 0);
}

/** The error for a body that ends too soon. */
export function pcdCutOff({ points }: PcdHeader): IsofrontError {
  return corrupt(`The PCD header promises ${counted(points, 'point')}, but the file is cut off`);
}

function parseFields(entries: Map<string, string[]>): PcdField[] {
  const names = entries.get('fields') ?? entries.get('columns') ?? [];
  // The oldest files list names only, and hold single floats.
  const [sizes, kinds, counts] = Object.entries({ size: '4', type: 'f', count: '1' }).map(([key, usual]) => {
    const values = entries.get(key) ?? names.map(() => usual);
    if (values.length === names.length) return values;
    throw corrupt(`The ${key.toUpperCase()} and FIELDS lines of the PCD header differ in length`);
  });
  const fields = names.map((name, i): PcdField => {
    const type = `${kinds[i]}${8 * Number(sizes[i])}` as ScalarType;
    if (!Object.hasOwn(SCALAR_BYTES, type))
      throw corrupt(`The PCD field ${quoted(name)} has an unknown type or size`);
    const count = wholeNumber(counts[i], 'COUNT');
    return { name, type, count, bytes: count * SCALAR_BYTES[type] };
  });
  if (bytesOf(fields) > MAX_RECORD_BYTES)
    throw corrupt('A point of the PCD file claims to be longer than 1 MiB');
  return fields;
}

function usedFields(fields: PcdField[]): PcdField[] {
  const all = (names: string[]): PcdField[] => {
    const found = names.flatMap(
      (name) => fields.find((field) => field.name === name && field.count > 0) ?? [],
    );
    return found.length === names.length ? found : [];
  };
  const axes = all(['x', 'y', 'z']);
  if (axes.length === 0) {
    const message = 'The PCD file lacks one of the fields x, y and z. Export it with its coordinates.';
    throw new IsofrontError('unsupported-format', message);
  }
  const color = COLOR_NAMES.map(all).find(
    (found) => found.length === 3 || (found.length === 1 && found[0].bytes === 4 && found[0].count === 1),
  );
  return [...axes, ...(color ?? [])];
}

function pointCount(entries: Map<string, string[]>): number {
  const [points, width, height] = ['points', 'width', 'height'].map((key) => entries.get(key)?.[0]);
  const count =
    points === undefined && width !== undefined
      ? wholeNumber(width, 'WIDTH') * wholeNumber(height ?? '1', 'HEIGHT')
      : wholeNumber(points ?? '', 'POINTS');
  checkPointLimit(count);
  return count;
}

function wholeNumber(text: string, key: string): number {
  if (/^\d{1,30}$/.test(text)) return Number(text);
  throw corrupt(`${key} in the PCD header should be a whole number, but is ${quoted(text)}`);
}
