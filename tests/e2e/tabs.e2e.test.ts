import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import type { Site } from '../support/app.ts';
import { startBareChromium, startChromium } from '../support/interrupt/chromium.ts';
import { newProfile, serveJobPage } from '../support/interrupt/site.ts';
import { inTime, Tab } from '../support/interrupt/tab.ts';

const LENGTH = 4096;

let site: Site;
beforeAll(async () => void (site = await serveJobPage()));
afterAll(() => site.close());

test('a job runs in one of two tabs, obeys both, and moves when its tab closes', async () => {
  const { context, kill } = await startChromium(newProfile());
  onTestFinished(kill);
  const open = async (spied: boolean) => new Tab(await context.newPage(), site).load(spied);
  const first = await open(true);
  const id = await first.call('submit', 'cpu', LENGTH);
  await first.when(id, ({ savedFraction }) => savedFraction > 0);
  const second = await open(true);
  const tabs = [first, second];
  const inBoth = (...args: Parameters<Tab['when']>) => Promise.all(tabs.map((tab) => tab.when(...args)));

  /** The one tab that computes while both show the job advancing. */
  async function runner() {
    const [{ savedFraction: start }] = await inBoth(id, ({ phase }) => phase === 'update');
    const before = tabs.map((tab) => tab.count('solving'));
    await inBoth(
      id,
      ({ savedFraction, fraction }) => savedFraction > start + 0.01 && fraction > savedFraction,
    );
    const busy = tabs.filter((tab, i) => tab.count('solving') > before[i]);
    expect(busy).toHaveLength(1);
    return busy[0];
  }
  const other = (tab: Tab) => tabs.find((each) => each !== tab)!;

  expect(await runner()).toBe(first);
  await second.call('command', id, 'pause');
  const [{ savedFraction }] = await second.call('jobs');
  await inBoth(id, (info) => info.state === 'paused' && info.fraction === savedFraction);
  await first.call('command', id, 'resume');

  const idle = other(await runner());
  await idle.call('command', id, 'cancel');
  await inBoth(id, ({ state }) => state === 'cancelled');
  await other(idle).call('command', id, 'retry');

  const closing = await runner();
  const heir = other(closing);
  const result = heir.call('result', id);
  const [seen, saved] = [heir.history(id).length, heir.latest(id)!.savedFraction];
  await closing.page.close();
  await heir.call('order', { reach: 1 });
  const bits = await result;
  for (const info of heir.history(id).slice(seen)) {
    expect(info!.savedFraction).toBeGreaterThanOrEqual(saved);
    expect(info!.phase).not.toBe('seed');
  }
  expect(await heir.call('result', await heir.call('submit', 'cpu', LENGTH))).toBe(bits);

  await (await open(false)).call('command', id, 'remove');
  await heir.until('the job to leave the list', () => !heir.latest(id));
  expect(tabs.flatMap((tab) => tab.errors)).toEqual([]);
});

test('a hidden tab keeps computing, on both engines', async () => {
  const { openTab, kill } = startBareChromium(newProfile());
  onTestFinished(kill);
  const evaluate = await openTab(`${site.url}jobs.html`);
  await expect.poll(() => evaluate('typeof actions'), { timeout: 30_000 }).toBe('object');
  await evaluate('actions.start(false)');
  await openTab('about:blank');
  await expect.poll(() => evaluate('document.visibilityState'), { timeout: 30_000 }).toBe('hidden');
  for (const engine of ['cpu', 'webgpu']) {
    await inTime(engine, evaluate(`actions.submit('${engine}', 1024).then(actions.result)`));
  }
  expect(await evaluate('actions.jobs()')).toMatchObject([
    { engine: 'cpu', state: 'done' },
    { engine: 'webgpu', state: 'done' },
  ]);
  expect(await evaluate('document.visibilityState')).toBe('hidden');
});
