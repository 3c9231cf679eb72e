import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { defaultThreads } from '../../src/worker/threads/pool.ts';
import {
  chooseFile,
  downloadNrrd,
  hostApp,
  jobRow,
  openApp,
  parseNrrd,
  press,
  reaches,
  type Nrrd,
} from '../support/app-page.ts';
import { dataPath } from '../support/data-folder.ts';
import { openFirefox } from '../support/firefox-tab.ts';
import { LIVE_WORKERS } from '../support/helper-locks.ts';

const PATIENCE = { timeout: 100_000, interval: 100 };
const SCANS = ['demo-lion-takanawa.copc.laz', 'demo-brighton-beach.laz'];
const QUERY = '?engine=cpu&resolution=256';

/** Checks that the page was isolated and had its helpers. */
async function expectEveryCore(evaluate: <T>(expression: string) => Promise<T>) {
  expect(await evaluate('crossOriginIsolated')).toBe(true);
  const threads = defaultThreads(await evaluate('navigator.hardwareConcurrency'));
  await expect.poll(() => evaluate(LIVE_WORKERS), PATIENCE).toHaveLength(threads > 1 ? 1 + threads : 1);
}

/** Checks that a field is one of a scan, and returns what two browsers must agree on. */
function checked({ values, name, size, origin, spacing }: Nrrd) {
  const diagonal = Math.hypot(...size) * spacing;
  expect(Math.max(...size)).toBe(256);
  expect(values.every((value) => value >= 0 && value < diagonal)).toBe(true);
  expect(values.filter((value) => value < spacing).length).toBeGreaterThan(10_000);
  return { name, size, origin, spacing, bits: createHash('sha256').update(values).digest('hex') };
}

async function inChromium() {
  const page = await openApp(QUERY, { webgpu: false });
  await page.getByText('Works offline').waitFor();
  await page.reload();
  const fields = [];
  for (const name of SCANS) {
    await chooseFile(page, dataPath(name));
    await press(page, 'Start');
    await reaches(jobRow(page, name), 'done');
    expect(await jobRow(page, name).locator('.job-status').innerText()).toMatch(/Done\s+Processor/);
    await jobRow(page, name).getByText('Download NRRD').waitFor();
    fields.push(checked(await downloadNrrd(page)));
  }
  await expectEveryCore((expression) => page.evaluate(expression));
  await page.context().close();
  return fields;
}

async function inFirefox() {
  const { url } = await hostApp();
  // Drawing on an emulated adapter would take longer than the jobs.
  const tab = await openFirefox(onTestFinished, { 'dom.webgpu.enabled': false });
  const text = (selector: string) => tab.evaluate(`document.querySelector('${selector}')?.innerText ?? ''`);
  await tab.goto(url);
  await expect.poll(() => text('body'), PATIENCE).toContain('Works offline');
  await tab.goto(url + QUERY);
  const fields = [];
  for (const name of SCANS) {
    await tab.chooseFile(dataPath(name));
    await tab.press('Start');
    await expect
      .poll(() => text(`.job[aria-label="${name}"]`), PATIENCE)
      .toMatch(/Done\s+Processor.*Download NRRD/s)
      .catch(async (error: unknown) => {
        const state = [tab.errors, await text('body'), await tab.evaluate('navigator.locks.query()')];
        throw new Error(`The job did not end: ${JSON.stringify(state)}`, { cause: error });
      });
    await tab.press('Download NRRD');
    // Firefox keeps the name with an empty file, and moves the download there when it is whole.
    const saved = name.replace(/\..*/, '.nrrd');
    const path = join(tab.downloads, saved);
    const isWhole = () =>
      statSync(path, { throwIfNoEntry: false })?.size &&
      readdirSync(tab.downloads).every((file) => file.endsWith('.nrrd'));
    await vi.waitUntil(isWhole, PATIENCE);
    fields.push(checked(parseNrrd(saved, readFileSync(path))));
  }
  await expectEveryCore(tab.evaluate);
  expect(tab.errors).toEqual([]);
  return fields;
}

test('the lion and the beach go from LAZ to the same NRRD on every core, in Chromium and in Firefox', async () => {
  const fields = await inChromium();
  expect(await inFirefox()).toEqual(fields);
});
