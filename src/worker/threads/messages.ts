import type { ErrorRecord } from '../../core/errors.ts';

/** To a helper. A `context` that is absent is the one that came with this task before. */
export interface Request {
  task: string;
  input: unknown;
  context?: { value: unknown };
}

/** From a helper, which answers in the order of the requests. `ready` may name a Web Lock that it holds for life. */
export type Reply = { ready: string | true } | { output: unknown } | { error: ErrorRecord };

function buffersIn(value: unknown): unknown[] {
  if (Array.isArray(value)) return value.flatMap(buffersOf);
  return [ArrayBuffer.isView(value) ? value.buffer : value];
}

/** The buffers at the top of a message, or of the items of a list there. They move with it. */
export function buffersOf(message: unknown): ArrayBuffer[] {
  const members = typeof message === 'object' && message !== null ? Object.values(message) : [];
  return [...new Set(members.flatMap(buffersIn).filter((buffer) => buffer instanceof ArrayBuffer))];
}
