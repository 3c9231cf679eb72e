import type { ByteSource } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { latin1, viewOf } from '../bytes/byte-reader.ts';
import { corrupt, quoted } from '../points/point-reader.ts';
import { SCALAR_BYTES, type ScalarType } from '../bytes/record-decoder.ts';

/** The array in an NPY file. */
export interface NpyHeader {
  /** Booleans are `u8`. */
  type: ScalarType;
  littleEndian: boolean;
  /** Whether the first index, and not the last, runs fastest. */
  fortranOrder: boolean;
  shape: number[];
  /** The offset of the first value. */
  bodyStart: number;
}

const MAX_HEADER_BYTES = 65_535;

/** Reads the header of NPY 1 to 3, and checks that the file holds all the values that it promises. */
export async function readNpyHeader(source: ByteSource): Promise<NpyHeader> {
  const lead = viewOf(await source.read(0, 12));
  if (lead.byteLength < 12) throw corrupt('The NPY file is cut off in its header');
  const version = lead.getUint8(6);
  if (version < 1 || version > 3) throw unsupported(`NPY version ${version}`);
  const [start, length] = version === 1 ? [10, lead.getUint16(8, true)] : [12, lead.getUint32(8, true)];
  if (length > MAX_HEADER_BYTES) throw corrupt('The NPY header claims to be longer than 64 KiB');
  const bodyStart = start + length;
  if (bodyStart > source.size) throw corrupt('The NPY file is cut off in its header');

  const text = latin1(await source.read(start, length))
    .replace(/\s/g, '')
    .replaceAll('"', "'");
  if (text.includes("'descr':[")) throw unsupported('An NPY array with named fields');
  const descr = /'descr':'([^']*)'/.exec(text)?.[1];
  const order = /'fortran_order':(True|False)/.exec(text)?.[1];
  // Python 2 wrote long integers with an L.
  const sizes = /'shape':\(((?:\d+L?,)*(?:\d+L?)?)\)/.exec(text)?.[1];
  if (descr === undefined || !order || sizes === undefined)
    throw corrupt('The NPY header lacks its type, order or shape');
  const type = scalarType(descr);
  const shape = (sizes.match(/\d+/g) ?? []).map(Number);
  if (!(shape.reduce((bytes, size) => bytes * size, SCALAR_BYTES[type]) <= source.size - bodyStart))
    throw corrupt(`The NPY header promises the shape ${quoted(shape.join(' × '))}, but the file is cut off`);
  return { type, littleEndian: !descr.startsWith('>'), fortranOrder: order === 'True', shape, bodyStart };
}

function scalarType(descr: string): ScalarType {
  const [, kind, bytes] = /^[<>|=]?([fiu])(\d)$/.exec(descr.replace(/b1$/, 'u1')) ?? [];
  const type = `${kind}${8 * Number(bytes)}`;
  if (type in SCALAR_BYTES) return type as ScalarType;
  throw unsupported(`An NPY array of the type ${quoted(descr)}`);
}

function unsupported(what: string): IsofrontError {
  const message = `${what} is not supported. Save a plain array of float64 with numpy.save.`;
  return new IsofrontError('unsupported-format', message);
}
