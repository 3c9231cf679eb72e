import { afterAll, beforeAll, expect, onTestFailed, test } from 'vitest';
import type { Site } from '../support/app.ts';
import { runOrdeal } from '../support/interrupt/ordeal.ts';
import { serveJobPage } from '../support/interrupt/site.ts';

let site: Site;
beforeAll(async () => void (site = await serveJobPage()));
afterAll(() => site.close());

test.each([
  ['cpu', 24],
  ['webgpu', 8],
] as const)(
  'a job on %s outlasts %i reloads, dead workers and killed browsers, and gives the same bits',
  async (engine, interruptions) => {
    const lines: string[] = [];
    onTestFailed(() => console.log(lines.join('\n')));
    const savedAt = await runOrdeal(site, {
      engine,
      seed: 1,
      interruptions,
      log: (line) => lines.push(line),
    });
    expect(savedAt).toHaveLength(interruptions);
    // They must be spread over the job, or it was resumed from the same few checkpoints.
    expect(new Set(savedAt).size).toBeGreaterThan(interruptions / 2);
  },
  300_000,
);
