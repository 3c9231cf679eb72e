// A helper for tests in Node. Where a global `dieAt` is `'task:n'`, it dies at its nth task of that name.
import { parentPort } from 'node:worker_threads';
import { serveAsHelper } from '../../src/cli/threads.ts';

const [task, nth] = (globalThis.dieAt ?? '').split(':');
let seen = 0;
parentPort!.on('message', (request) => {
  if (request.task === task && ++seen === Number(nth)) process.exit(1);
});
serveAsHelper();
