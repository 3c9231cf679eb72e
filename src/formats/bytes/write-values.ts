import type { Georeference } from '../../core/field/export-options.ts';
import type { DenseField } from '../../core/field/field.ts';

/** A field as the writers take it. */
export type PlacedField = DenseField & Georeference;

/** A file in pieces, which are the caller's to keep. */
export type Pieces = AsyncIterable<Uint8Array<ArrayBuffer>>;

/** The values as little-endian float32, x fastest. */
export async function* rawValues(field: DenseField): Pieces {
  // Typed arrays are little-endian wherever WebGPU or WebAssembly runs.
  for await (const slab of field.slabs()) yield new Uint8Array(slab.buffer, slab.byteOffset, slab.byteLength);
}

/** The same as one gzip stream. */
export async function* gzippedValues(field: DenseField): Pieces {
  const { readable, writable } = new CompressionStream('gzip');
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  // A pipe would do, except that Node's lets thousands of slabs queue up.
  async function feed(): Promise<void> {
    try {
      for await (const piece of rawValues(field)) await writer.write(piece);
    } finally {
      await writer.close();
    }
  }
  const fed = feed();
  // A failure ends the stream, and is thrown below with its own code.
  fed.catch(() => undefined);
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
    await fed;
  } finally {
    await reader.cancel();
  }
}

/** The georeference as names and texts, for formats that hold such pairs. */
export function georeferenceTexts({
  crs,
  unit,
  sourceHeightUnit,
  frame,
}: Georeference): [name: string, text: string][] {
  const texts = {
    crs,
    unit,
    source_height_unit: sourceHeightUnit,
    frame_longitude: frame?.longitude.toString(),
    frame_latitude: frame?.latitude.toString(),
  };
  return Object.entries(texts).filter((entry): entry is [string, string] => Boolean(entry[1]));
}
