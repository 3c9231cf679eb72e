import { IsofrontError } from '../core/errors.ts';
import type { DenseField } from '../core/field.ts';
import { writeNrrd } from './write-nrrd.ts';

const WRITERS = { nrrd: writeNrrd };

/** A file format for fields. Its name is also its file extension. */
export type FieldFormat = keyof typeof WRITERS;

/** A field as a file, in pieces that are the caller's to keep. */
export function writeField(field: DenseField, format: FieldFormat): AsyncIterable<Uint8Array<ArrayBuffer>> {
  if (!Object.hasOwn(WRITERS, format)) {
    const message = `format must be one of: ${Object.keys(WRITERS).join(', ')}. It is "${String(format)}".`;
    throw new IsofrontError('invalid-argument', message);
  }
  return WRITERS[format](field);
}
