import type { XmlElement } from '@rgrove/parse-xml';
import { joinBytes, viewOf } from '../bytes/byte-reader.ts';
import { attributeOf } from './xml.ts';
import { corrupt, quoted } from '../points/point-reader.ts';

/** How one field of a scan's records is stored. */
export interface E57Field {
  /** Which of the byte streams in a packet holds it. */
  stream: number;
  float: boolean;
  /** From 0, for a constant, to 64. */
  bits: number;
  /** An integer's value is (stored + minimum) × scale + offset. */
  minimum: bigint;
  scale: number;
  offset: number;
  /** The lowest and highest value that the field declares. */
  range: [number, number];
}

/** Up to this width, a value and the bits before it in its first byte fit a float64. */
const EXACT_BITS = 45;

/** Understands an element of a scan's prototype. */
export function describeField(element: XmlElement, stream: number): E57Field {
  const { type, precision } = element.attributes;
  if (type === 'Float') {
    const range: E57Field['range'] = [
      attributeOf(element, 'minimum', 0),
      attributeOf(element, 'maximum', Infinity),
    ];
    return {
      stream,
      float: true,
      bits: precision === 'single' ? 32 : 64,
      minimum: 0n,
      scale: 1,
      offset: 0,
      range,
    };
  }
  const minimum = limitOf(element, 'minimum', -(2n ** 63n));
  const maximum = limitOf(element, 'maximum', 2n ** 63n - 1n);
  const bits = maximum === minimum ? 0 : (maximum - minimum).toString(2).length;
  if ((type !== 'Integer' && type !== 'ScaledInteger') || maximum < minimum || bits > 64)
    throw corrupt(`The E57 field ${quoted(element.name)} has an impossible type or range`);
  const [scale, offset] = [attributeOf(element, 'scale', 1), attributeOf(element, 'offset', 0)];
  const range: E57Field['range'] = [Number(minimum) * scale + offset, Number(maximum) * scale + offset];
  return { stream, float: false, bits, minimum, scale, offset, range };
}

function limitOf(element: XmlElement, name: string, usual: bigint): bigint {
  const text: string | undefined = element.attributes[name];
  if (text === undefined) return usual;
  if (/^[+-]?\d{1,20}$/.test(text.trim())) return BigInt(text);
  throw corrupt(`The ${name} of the E57 field ${quoted(element.name)} is not a whole number`);
}

/** Queues the bytes of one field as packets bring them. A value may start in one packet and end in another. */
export class FieldQueue {
  readonly field: E57Field;
  #buffer: Uint8Array = new Uint8Array(0);
  /** The first byte not yet taken, and the end of the bytes. */
  #start = 0;
  #end = 0;

  constructor(field: E57Field) {
    this.field = field;
  }

  /** Bytes waiting. */
  get backlog(): number {
    return this.#end - this.#start;
  }

  /** Whole values waiting. The padding after a scan's last value may count as more. */
  get available(): number {
    return this.field.bits === 0 ? Infinity : Math.floor((8 * this.backlog) / this.field.bits);
  }

  push(bytes: Uint8Array): void {
    if (this.#end + bytes.length > this.#buffer.length) {
      const waiting = this.#buffer.subarray(this.#start, this.#end);
      this.#buffer = joinBytes(waiting, new Uint8Array(waiting.length + 2 * bytes.length));
      this.#end = waiting.length;
      this.#start = 0;
    }
    this.#buffer.set(bytes, this.#end);
    this.#end += bytes.length;
  }

  /** The bytes of the next `count` values, which must be available. Only the last call may end within a byte. */
  take(count: number): Uint8Array {
    return this.#buffer.subarray(this.#start, (this.#start += Math.ceil((count * this.field.bits) / 8)));
  }
}

/** The first `count` values in a field's bytes. */
export function unpackField(
  buffer: Uint8Array,
  { float, bits, minimum, scale, offset }: E57Field,
  count: number,
): Float64Array {
  const view = viewOf(buffer);
  const values = new Float64Array(count);
  const base = Number(minimum);
  let bit = 0;
  for (let i = 0; i < count; i++, bit += bits) {
    if (float) values[i] = bits === 32 ? view.getFloat32(bit >> 3, true) : view.getFloat64(bit >> 3, true);
    else if (bits <= EXACT_BITS) values[i] = (narrow(buffer, bit, bits) + base) * scale + offset;
    else {
      const stored = (BigInt(narrow(buffer, bit + 32, bits - 32)) << 32n) + BigInt(narrow(buffer, bit, 32));
      values[i] = Number(stored + minimum) * scale + offset;
    }
  }
  return values;
}

/** An unsigned integer of `bits` bits that starts at `bit`, lowest bit first. */
function narrow(bytes: Uint8Array, bit: number, bits: number): number {
  let value = 0;
  let weight = 1;
  for (let at = bit >> 3, skip = bit & 7, left = bits; left > 0; at++, skip = 0) {
    const taken = Math.min(8 - skip, left);
    value += ((bytes[at] >> skip) & ((1 << taken) - 1)) * weight;
    weight *= 1 << taken;
    left -= taken;
  }
  return value;
}
