import type { DenseField } from '../core/field.ts';

/** Writes NRRD with an attached header: raw float32, x fastest (https://teem.sourceforge.net/nrrd/format.html). */
export async function* writeNrrd(field: DenseField): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  yield new TextEncoder().encode(headerOf(field));
  // Typed arrays are little-endian wherever WebGPU or WebAssembly runs.
  for await (const slab of field.slabs()) yield new Uint8Array(slab.buffer, slab.byteOffset, slab.byteLength);
}

function headerOf({ grid, crs, unit }: DenseField): string {
  const [dx, dy, dz] = grid.spacing;
  // JavaScript prints the shortest decimal that reads back as the same float64.
  const lines = [
    'NRRD0004',
    'type: float',
    'dimension: 3',
    'space dimension: 3',
    `sizes: ${grid.size.join(' ')}`,
    `space directions: (${dx},0,0) (0,${dy},0) (0,0,${dz})`,
    `space origin: (${grid.origin.join(',')})`,
    'kinds: domain domain domain',
    'endian: little',
    'encoding: raw',
  ];
  if (crs) lines.push(`crs:=${escapeValue(crs)}`);
  if (unit) lines.push(`unit:=${escapeValue(unit)}`);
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
