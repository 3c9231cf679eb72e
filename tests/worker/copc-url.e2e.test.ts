import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import type * as Library from '../../src/index.ts';
import { buildLibrary, launchChromium, serveFolder } from '../support/app.ts';
import { serveInTurn } from '../support/file-server.ts';
import { copcFile } from '../support/files-copc.ts';

test('a job with bounds stores a small part of a COPC file at a URL, and says when that is too little', async () => {
  const { bytes } = copcFile();
  let sent = 0;
  const server = await serveInTurn({
    bytes,
    headers: {
      'Access-Control-Allow-Origin': '*',
      'Access-Control-Expose-Headers': 'ETag, Content-Range',
      'Cache-Control': 'no-store',
      ETag: '"a"',
    },
    onBody: (length) => void (sent += length),
  });
  const folder = await buildLibrary();
  writeFileSync(
    join(folder, 'copc.html'),
    '<!doctype html><script type="module">import * as library from "./index.js"; window.library = library;</script>',
  );
  const site = await serveFolder(folder);
  onTestFinished(() => site.close());
  const browser = await launchChromium({ webgpu: false });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(`${site.url}copc.html`);

  const found = await page.evaluate(
    async ([url, base64]) => {
      const { library } = globalThis as unknown as { library: typeof Library };
      const service = await library.createService({ engine: 'cpu' });
      const solve = async (points: Library.DistanceSpec['points'], side: number) => {
        const bounds: Library.DistanceSpec['bounds'] = { min: [0, 0, 0], max: [side, side, side] };
        const job = await service.submit({ kind: 'distance', points, bounds, resolution: 16 });
        const outcome = await job.result().then(
          async (field) => [...new Uint32Array((await field.values()).buffer)],
          ({ code, message }: Library.IsofrontError) => ({ code, message }),
        );
        return { outcome, info: await job.info() };
      };
      const part = await solve(new URL(url), 190);
      const whole = await solve(new Blob([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))]), 190);
      const stored = { job: part.info.id };
      return { part, whole, more: await solve(stored, 500), again: await solve(stored, 190) };
    },
    [server.url, bytes.toString('base64')],
  );

  expect(found.whole.outcome).toHaveLength(16 ** 3);
  expect(found.part.outcome).toEqual(found.whole.outcome);
  expect(found.again.outcome).toEqual(found.whole.outcome);
  expect(found.part.info.warnings).toEqual(found.whole.info.warnings);
  expect(found.whole.info.storedBytes - found.part.info.storedBytes).toBeGreaterThan(0.85 * bytes.length);
  expect(sent).toBeLessThan(0.2 * bytes.length);
  expect(found.more.outcome).toEqual({
    code: 'invalid-argument',
    message: expect.stringMatching(/Only a part of .* was downloaded.*Submit its URL again/),
  });
});
