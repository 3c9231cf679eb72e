import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'vite';
import { expect, onTestFinished } from 'vitest';
import { spawnFrom } from '../../src/cli/threads.ts';
import { memoized } from '../../src/core/memoized.ts';
import { ThreadPool } from '../../src/worker/threads/pool.ts';
import { runFolder } from './run-folder.ts';

const helperScript = memoized(async () => {
  const outDir = join(runFolder(), `helper-${process.pid}-${Date.now()}`);
  await build({
    configFile: false,
    publicDir: false,
    logLevel: 'error',
    define: { __dirname: 'import.meta.dirname' },
    ssr: { noExternal: true },
    build: {
      outDir,
      ssr: 'tests/support/helper-thread.ts',
      rolldownOptions: { output: { codeSplitting: false, entryFileNames: 'helper.mjs' } },
    },
  });
  return pathToFileURL(join(outDir, 'helper.mjs'));
});

/**
 * Real helper threads, all ready, until the test ends. `tasks` counts what they were given, and `started` the helpers.
 * The first `dying` of them die at the task that `die` names, as in `'exact-box:3'`.
 */
export async function openPool(count: number, { die = '', dying = 0 } = {}) {
  const script = await helperScript();
  const doomed = new URL(`${die.replace(':', '-')}.mjs`, script);
  writeFileSync(doomed, `globalThis.dieAt = '${die}'; await import('./helper.mjs');`);
  const seen = { started: 0, tasks: {} as Record<string, number> };
  const pool = new ThreadPool(count, (onReply, onDeath) => {
    const port = spawnFrom(seen.started++ < dying ? doomed : script)(onReply, onDeath);
    return {
      ...port,
      post(request, moved) {
        seen.tasks[request.task] = (seen.tasks[request.task] ?? 0) + 1;
        port.post(request, moved);
      },
    };
  });
  onTestFinished(() => pool.close());
  pool.start();
  await expect.poll(() => pool.ready, { timeout: 60_000, interval: 10 }).toBe(count);
  return { pool, seen };
}
