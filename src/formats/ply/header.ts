import type { ByteSource } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { latin1 } from '../bytes/byte-reader.ts';
import { corrupt, counted, quoted } from '../points/point-reader.ts';
import { unitNamed } from '../points/units.ts';
import type { ScalarType } from '../bytes/record-decoder.ts';

/** A number, or with `countType` a list of numbers that starts with its length. */
export interface PlyProperty {
  name: string;
  type: ScalarType;
  countType?: ScalarType;
}

/** `count` records with the same properties. */
export interface PlyElement {
  name: string;
  count: number;
  properties: PlyProperty[];
}

const ENCODINGS = ['ascii', 'binary_little_endian', 'binary_big_endian'] as const;

/** The header of a PLY file (Turk, "The PLY Polygon File Format", 1994). Names are in lower case. */
export interface PlyHeader {
  encoding: (typeof ENCODINGS)[number];
  /** The elements that take up room in the body, in its order. */
  elements: PlyElement[];
  vertex: PlyElement;
  /** Which properties of a vertex are x, y and z, then red, green and blue if there are any. */
  columns: number[];
  bodyStart: number;
  /** From the comment that our own PLY export writes. The format has no place for a unit. */
  unit?: string;
}

const MAX_HEADER_BYTES = 1 << 20;

const TYPES = new Map(
  Object.entries<ScalarType>({
    ...{ char: 'i8', uchar: 'u8', short: 'i16', ushort: 'u16', int: 'i32', uint: 'u32' },
    ...{ int8: 'i8', uint8: 'u8', int16: 'i16', uint16: 'u16', int32: 'i32', uint32: 'u32' },
    ...{ float: 'f32', double: 'f64', float32: 'f32', float64: 'f64' },
  }),
);

const COLOR_NAMES = [
  ['red', 'green', 'blue'],
  ['diffuse_red', 'diffuse_green', 'diffuse_blue'],
  ['r', 'g', 'b'],
];

/** Reads the header, whose lines may end in LF, CRLF or CR. */
export async function readPlyHeader(source: ByteSource): Promise<PlyHeader> {
  const text = latin1(await source.read(0, MAX_HEADER_BYTES));
  const end = /([\r\n])[ \t]*end_header[ \t]*(\r\n|\n|\r|$)/i.exec(text);
  if (!end) throw corrupt('The PLY header is cut off, or has no end_header line in its first MiB');
  // Where lines end in a bare CR, an LF after the last one is the first byte of the body.
  const bodyStart = end.index + end[0].length - (end[1] === '\r' && end[2] === '\r\n' ? 1 : 0);

  let format = '';
  const elements: PlyElement[] = [];
  for (const line of text.slice(0, end.index).split(/[\r\n]+/)) {
    const [keyword, ...words] = line.trim().toLowerCase().split(/\s+/);
    if (keyword === 'format') format = words[0];
    else if (keyword === 'element') elements.push(parseElement(words, line));
    else if (keyword === 'property')
      (elements.at(-1) ?? badLine(line)).properties.push(parseProperty(words, line));
    // Some programs write remarks without a keyword, but a mangled declaration would shift the body.
    else if (!/^(comment|obj_info)/.test(keyword) && TYPES.has(words.at(-2) ?? '')) badLine(line);
  }
  const encoding = ENCODINGS.find((name) => name === format);
  if (!encoding) throw unsupportedPly(`has the format ${quoted(format ?? '')}`);
  const vertex = elements.find(({ name }) => name === 'vertex');
  if (!vertex) throw unsupportedPly('has no vertex element');
  const filled = elements.filter(({ count, properties }) => count > 0 && properties.length > 0);
  const unit = unitNamed(/^comment unit (.+)$/m.exec(text.slice(0, end.index))?.[1]);
  return { encoding, elements: filled, vertex, columns: findColumns(vertex), bodyStart, unit };
}

/** The error for a body that ends before an element does. */
export function plyCutOff({ name, count }: PlyElement): IsofrontError {
  return corrupt(
    `The PLY file is cut off: it is too short for the ${counted(count, `${quoted(name)} record`)} in its header`,
  );
}

/** The warning for a body that goes on after its last element. */
export const PLY_SURPLUS_WARNING =
  'The PLY file holds more data than its header declares, and the rest was not read. ' +
  'If points are missing or look wrong, export it again.';

function parseElement([name, count]: string[], line: string): PlyElement {
  if (!/^\d+$/.test(count)) badLine(line);
  return { name, count: Number(count), properties: [] };
}

function parseProperty(words: string[], line: string): PlyProperty {
  const isList = words[0] === 'list';
  if (words.length < (isList ? 4 : 2)) badLine(line);
  const typeOf = (word: string): ScalarType => {
    const type = TYPES.get(word);
    if (!type) throw unsupportedPly(`has a property of the type ${quoted(word)}`);
    return type;
  };
  return isList
    ? { name: words.slice(3).join(' '), type: typeOf(words[2]), countType: typeOf(words[1]) }
    : { name: words.slice(1).join(' '), type: typeOf(words[0]) };
}

function findColumns({ properties }: PlyElement): number[] {
  const find = (names: string[]): number[] =>
    names.map((wanted) => properties.findIndex(({ name, countType }) => name === wanted && !countType));
  const position = find(['x', 'y', 'z']);
  if (position.includes(-1)) throw unsupportedPly('has vertices without the properties x, y and z');
  return [...position, ...(COLOR_NAMES.map(find).find((color) => !color.includes(-1)) ?? [])];
}

function badLine(line: string): never {
  throw corrupt(`The PLY header has a line that makes no sense: ${quoted(line)}`);
}

function unsupportedPly(trait: string): IsofrontError {
  const message = `The PLY file ${trait}. Export it as a standard ASCII or binary PLY, or as LAS.`;
  return new IsofrontError('unsupported-format', message);
}
