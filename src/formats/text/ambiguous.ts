import { IsofrontError } from '../../core/errors.ts';

const ADD_HEADER =
  'Put a header line above the points that names every column, with x, y and z among them, or say which they are with the `columns` option.';

/** The error for a table that can be read in more than one way. `cause` is a sentence without its full stop. */
export function ambiguous(cause: string, remedy: string = ADD_HEADER): IsofrontError {
  return new IsofrontError('ambiguous-input', `${cause}. ${remedy}`);
}
