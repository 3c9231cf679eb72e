import { signal } from '@preact/signals';
import { describeError } from './wording.ts';

/** The latest failure that belongs to no job or file, until the user dismisses it. */
export const notice = signal<string>();

/** Runs an action, and shows its failure as the notice. */
export async function attempt(action: () => Promise<unknown>): Promise<void> {
  try {
    await action();
  } catch (thrown) {
    notice.value = describeError(thrown);
  }
}
