import type { ExportOptions } from '../../core/field/export-options.ts';
import { perAxis } from '../../core/grid/grid.ts';
import {
  georeferenceTexts,
  gzippedValues,
  rawValues,
  type Pieces,
  type PlacedField,
} from '../bytes/write-values.ts';

/** Writes NRRD with an attached header: float32, x fastest (https://teem.sourceforge.net/nrrd/format.html). */
export async function* writeNrrd(field: PlacedField, { gzip }: ExportOptions): Pieces {
  yield new TextEncoder().encode(headerOf(field, gzip ? 'gzip' : 'raw'));
  yield* gzip ? gzippedValues(field) : rawValues(field);
}

function headerOf(field: PlacedField, encoding: string): string {
  const { grid, unit } = field;
  const steps = grid.spacing.map((step, i) =>
    perAxis((axis) => step * (grid.axes?.[i][axis] ?? Number(axis === i))),
  );
  // JavaScript prints the shortest decimal that reads back as the same float64.
  const lines = [
    'NRRD0004',
    'type: float',
    'dimension: 3',
    field.space ? `space: ${field.space}` : 'space dimension: 3',
    `sizes: ${grid.size.join(' ')}`,
    `space directions: ${steps.map((step) => `(${step.join(',')})`).join(' ')}`,
    `space origin: (${grid.origin.join(',')})`,
    'kinds: domain domain domain',
    'endian: little',
    `encoding: ${encoding}`,
  ];
  // The unit is quoted here, and readers differ on escapes within quotes.
  if (unit && /^[\w ]{1,64}$/.test(unit)) lines.push(`space units: "${unit}" "${unit}" "${unit}"`);
  for (const [name, text] of georeferenceTexts(field)) lines.push(`${name}:=${escapeValue(text)}`);
  return `${lines.join('\n')}\n\n`;
}

/**
 * Keeps a value on one line of ASCII. NRRD has escapes for the backslash and the line feed only, so
 * accents are dropped, other control characters become spaces and what is left becomes `?`.
 */
function escapeValue(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replaceAll('\\', '\\\\')
    .replace(/\r\n?|\n/g, '\\n')
    .replace(/\p{Cc}/gu, ' ')
    .replace(/[^ -~]/gu, '?');
}
