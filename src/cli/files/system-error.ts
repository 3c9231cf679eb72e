import { getSystemErrorMap } from 'node:util';
import { messageOf } from '../../core/errors.ts';

/** Why the system refused, without the call and the path that Node adds. */
export function reasonOf(thrown: unknown): string {
  const { errno = 0 } = thrown as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno)?.[1] ?? messageOf(thrown);
}
