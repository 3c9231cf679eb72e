import type { WriteStream } from 'node:tty';
import { expect, test } from 'vitest';
import { createJobContext } from '../../src/cli/job-context.ts';
import { Terminal } from '../../src/cli/terminal.ts';
import { receivePoints } from '../../src/cloud/receive-points.ts';
import { ONE_THREAD } from '../../src/core/threads.ts';
import { cpuEngine } from '../../src/cpu/engine.ts';
import { runDistance } from '../../src/jobs/distance/run.ts';
import { scattered } from '../support/clouds.ts';

test.each([true, false])('a grid too large for the first engine goes to the CPU: %s', async (mayFallBack) => {
  const lines: string[] = [];
  const terminal = new Terminal(
    { write: (line: string) => lines.push(line) } as unknown as WriteStream,
    String,
  );
  const engines = {
    engine: { ...cpuEngine, maxBricks: 1 },
    cpu: cpuEngine,
    threads: ONE_THREAD,
    mayFallBack,
  };
  const context = createJobContext(engines, [receivePoints(scattered(9, [1, 1, 1]))], terminal);
  const job = context.attempt(() => runDistance({ resolution: 20 }, context));
  if (!mayFallBack) return expect(job).rejects.toMatchObject({ code: 'grid-too-large' });
  await job;
  expect(context.engine).toBe(cpuEngine);
  expect(lines).toEqual([expect.stringContaining('too large for the GPU')]);
});
