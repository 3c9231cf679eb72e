import { usageError, type Flag } from './flags.ts';

const ROLES = ['x', 'y', 'z', 'red', 'green', 'blue'];

function parseColumns(text: string, flag: string): Record<string, string | number> {
  const columns = text.split(',').map((column) => column.trim());
  if ((columns.length !== 3 && columns.length !== 6) || columns.includes('')) {
    const rule = 'x, y and z, then perhaps red, green and blue, as in 2,3,4 or East,North,Level';
    throw usageError(`${flag} takes the columns of ${rule}, not "${text}".`);
  }
  return Object.fromEntries(
    columns.map((column, at) => [ROLES[at], /^\d+$/.test(column) ? Number(column) : column]),
  );
}

export const COLUMNS_FLAG: Flag = {
  value: 'X,Y,Z[,R,G,B]',
  help: 'Columns of a text file: header names, or numbers from 1',
  parse: parseColumns,
};
