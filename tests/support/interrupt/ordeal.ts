import { READ_END } from '../../../src/jobs/distance/reading.ts';
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import type { EngineName } from '../../../src/core/job/job.ts';
import type { Site } from '../app.ts';
import { seededRandom } from '../clouds.ts';
import { startChromium } from './chromium.ts';
import { newProfile } from './site.ts';
import { inTime, Tab } from './tab.ts';
import type { Trap } from './write-spy.ts';

export interface Ordeal {
  engine: EngineName;
  seed: number;
  interruptions: number;
  /** Is told of each interruption. */
  log(line: string): void;
}

const MEANS = ['reload', 'terminate', 'kill'] as const;
type Means = (typeof MEANS)[number];

/** `starting` is soon after a worker starts, while it reads its input or its checkpoint. */
type Moment = 'starting' | 'solving' | 'paused' | Trap;

// Eight moments and three means: any 24 interruptions in a row pair each with each.
const MOMENTS: Moment[] = [
  'starting',
  'solving',
  'paused',
  { step: 'pages', hold: true },
  { step: 'record', hold: true },
  { step: 'sweep', hold: true },
  { step: 'pages', hold: false },
  { step: 'record', hold: false },
];

/** Nodes along the grid for each interruption. A chunk on the GPU takes a long stride. */
const LENGTH_EACH = { cpu: 256, webgpu: 1024 };
/** The saved fractions between which the interruptions are spread. */
const [FIRST, LAST] = [0.25, 0.85];

function plan(count: number, random: () => number) {
  const offset = Math.floor(24 * random());
  const pairs = Array.from({ length: count }, (_, i) => ({
    means: MEANS[(offset + i) % MEANS.length],
    moment: MOMENTS[(offset + i) % MOMENTS.length],
    rank: random(),
  })).sort((a, b) => a.rank - b.rank);
  // One always falls before the first checkpoint.
  pairs.unshift(
    ...pairs.splice(
      pairs.findIndex(({ moment }) => moment === 'starting'),
      1,
    ),
  );
  return pairs.map((pair, i) => ({
    ...pair,
    goal: FIRST + ((LAST - FIRST) * (i + random())) / count,
    delay: 100 * random(),
  }));
}

/** Waits for the moment. A job at `goal` is past its first checkpoint, which has no old pages to sweep. */
async function approach(tab: Tab, id: string, moment: Moment, goal: number, delay: number) {
  if (moment === 'starting') return sleep(delay);
  await tab.call('order', { reach: goal });
  await tab.when(id, ({ savedFraction }) => savedFraction >= goal);
  if (typeof moment === 'object') {
    const before = tab.count('trapped');
    await tab.call('order', moment);
    return tab.until(`a write of ${moment.step}`, () => tab.count('trapped') > before);
  }
  await sleep(delay);
  if (moment === 'paused') await tab.call('command', id, 'pause');
}

/** Checks all that a job's pages saw of it, in order. */
function checkHistory(tabs: Tab[], id: string) {
  const all = tabs.flatMap((tab) => tab.history(id));
  let saved = 0;
  for (const info of all.slice(all.findIndex(Boolean))) {
    assert(info, 'The job was missing from the list.');
    const seen = `${JSON.stringify(info)} came after a saved fraction of ${saved}.`;
    assert(info.savedFraction >= saved && info.fraction >= info.savedFraction, seen);
    assert(!info.error && info.warnings.every((warning) => !/damaged/.test(warning)), seen);
    // Up to there, a checkpoint holds only the sites that were read.
    assert(saved <= READ_END || !['read', 'seed'].includes(info.phase), `It started again: ${seen}`);
    saved = info.savedFraction;
  }
  assert.deepEqual(
    tabs.flatMap((tab) => tab.errors),
    [],
  );
}

async function checkStaysPaused(tab: Tab, id: string, saved: number) {
  const steps = tab.count('solving');
  await sleep(200);
  const [{ state, fraction, savedFraction }] = await tab.call('jobs');
  assert.deepEqual([state, fraction, savedFraction, tab.count('solving')], ['paused', saved, saved, steps]);
  await tab.call('command', id, 'resume');
}

/** The result's hash and the chunks of a finished job, which is then removed. */
async function remains(tab: Tab, id: string, result: Promise<string>) {
  const bits = await inTime('result()', result);
  const chunks = (await tab.call('chunks')).map((key) => key.replace(id, 'job'));
  await tab.call('command', id, 'remove');
  assert.deepEqual(await tab.call('chunks'), [], 'Chunks outlast their job.');
  return { bits, chunks };
}

/**
 * Interrupts one job again and again in one profile, and throws unless it ends as an unbroken one does.
 * Returns its saved fraction at each interruption. The seed fixes the plan, but not the browser's timing.
 */
export async function runOrdeal(site: Site, { engine, seed, interruptions, log }: Ordeal): Promise<number[]> {
  const profile = newProfile();
  const length = LENGTH_EACH[engine] * interruptions;
  const start = () => startChromium(profile, engine === 'webgpu');
  let browser = await start();
  try {
    let tab = await new Tab(browser.context.pages()[0], site).load(false);
    const reference = await tab.call('submit', engine, length);
    const unbroken = await remains(tab, reference, tab.callUntimed('result', reference));

    const tabs = [await tab.load(true)];
    const id = await tab.call('submit', engine, length);
    const awaitResult = () => {
      const result = tab.callUntimed('result', id);
      // It ends with its page, but must outlast any number of workers.
      result.catch(() => undefined);
      return result;
    };
    let result = awaitResult();

    async function interrupt(means: Means) {
      if (means === 'terminate') return tab.call('terminate');
      if (means === 'kill') {
        await browser.kill();
        browser = await start();
        tabs.push((tab = new Tab(browser.context.pages()[0], site)));
      }
      await tab.load(true);
      result = awaitResult();
    }

    const savedAt: number[] = [];
    let deaths = 0;
    for (const { means, moment, goal, delay } of plan(interruptions, seededRandom(seed))) {
      const before = await tab.when(id, () => true);
      // A third death with no checkpoint in between would rightly fail the job.
      if (deaths === 2 && means !== 'reload')
        await tab.when(id, (info) => info.savedFraction > before.savedFraction);
      await approach(tab, id, moment, goal, delay);
      const { savedFraction } = await tab.when(
        id,
        ({ state }) => (state === 'paused') === (moment === 'paused'),
      );
      if (savedFraction > before.savedFraction) deaths = 0;
      if (means !== 'reload' && moment !== 'paused') deaths++;
      savedAt.push(savedFraction);
      log(`${means} at ${savedFraction.toFixed(3)}: ${JSON.stringify(moment)}`);
      await interrupt(means);
      if (moment === 'paused') await checkStaysPaused(tab, id, savedFraction);
      checkHistory(tabs, id);
    }

    await tab.call('order', { reach: 1 });
    assert.equal((await tab.when(id, ({ state }) => state === 'done')).engine, engine);
    checkHistory(tabs, id);
    assert.deepEqual(await remains(tab, id, result), unbroken);
    return savedAt;
  } finally {
    await browser.kill();
  }
}
