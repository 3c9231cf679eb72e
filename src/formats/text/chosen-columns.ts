import type { Columns } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { findNamedColumns, unitsOf, type NamedColumns } from './column-names.ts';
import { counted, quoted } from '../points/point-reader.ts';

function plain(name: string): string {
  return name
    .replace(/^[#%/\s"]+|["\s]+$/g, '')
    .normalize()
    .toLowerCase();
}

/**
 * Finds the columns that the user named.
 * @param headers The names on each line that could be the header, the likeliest first.
 * @param width The number of cells in a row of points.
 */
export function findChosenColumns(chosen: Columns, headers: string[][], width: number): NamedColumns {
  const wanted = [chosen.x, chosen.y, chosen.z, chosen.red, chosen.green, chosen.blue].filter(
    (column) => column !== undefined,
  );
  const locate = (names: string[]): number[] =>
    wanted.map((column) =>
      typeof column === 'number' ? column - 1 : names.findIndex((name) => plain(name) === plain(column)),
    );
  const header = headers.find((names) => !locate(names).includes(-1)) ?? headers[0] ?? [];
  const columns = locate(header);

  const missing = columns.findIndex((column) => column < 0 || column >= width);
  if (missing >= 0) {
    const has =
      header.length > 0 ? `Its header has ${header.slice(0, 20).map(quoted).join(', ')}` : 'It has no header';
    const message = `The file has no column ${JSON.stringify(wanted[missing])}. ${has}, and its rows have ${counted(width, 'cell')}. Give names from the header, or numbers from 1.`;
    throw new IsofrontError('invalid-argument', message);
  }
  const repeated = wanted.find(
    (column) =>
      typeof column === 'string' && header.filter((name) => plain(name) === plain(column)).length > 1,
  );
  if (repeated !== undefined) {
    throw new IsofrontError(
      'ambiguous-input',
      `Two columns are named ${JSON.stringify(repeated)}. Give the number of the one you mean.`,
    );
  }
  // The names may still tell of degrees, or of a unit.
  const names = columns.slice(0, 3).map((column) => header[column] ?? '');
  return { columns, geographic: findNamedColumns(names)?.geographic ?? false, ...unitsOf(names) };
}
