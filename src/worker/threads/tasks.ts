import { decodeTask } from '../../cloud/chunks.ts';
import { toErrorRecord } from '../../core/errors.ts';
import type { Task } from '../../core/threads.ts';
import { exactBoxTask } from '../../cpu/exact/box-task.ts';
import { thinTask } from '../../cpu/fim/thin.ts';
import { assistTask } from '../../cpu/fim/work-list.ts';
import { encodePageTask } from '../../cpu/page-codec.ts';
import { buffersOf, type Reply, type Request } from './messages.ts';

/** All that a helper can be asked to do. */
const TASKS: Task<unknown, unknown, unknown>[] = [
  assistTask,
  decodeTask,
  encodePageTask,
  exactBoxTask,
  thinTask,
];

/** A helper's side of the line. Returns the function that takes its requests. */
export function serveTasks(
  reply: (message: Reply, moved: ArrayBuffer[]) => void,
): (request: Request) => void {
  const contexts = new Map<string, unknown>();
  async function serve({ task, input, context }: Request): Promise<void> {
    try {
      if (context) contexts.set(task, context.value);
      const output = await TASKS.find(({ name }) => name === task)!.run(input, contexts.get(task));
      reply({ output }, buffersOf(output));
    } catch (error) {
      reply({ error: toErrorRecord(error) }, []);
    }
  }
  let last = Promise.resolve();
  return (request) => void (last = last.then(() => serve(request)));
}
