// npm run soak -- --seed 7 --rounds 10: the interruption test, for longer. Each round takes the next seed.
import { randomInt } from 'node:crypto';
import { parseArgs } from 'node:util';
import { runOrdeal } from '../tests/support/interrupt/ordeal.ts';
import { serveJobPage } from '../tests/support/interrupt/site.ts';

const { values } = parseArgs({ options: { seed: { type: 'string' }, rounds: { type: 'string' } } });
const [first, rounds] = [Number(values.seed ?? randomInt(1e6)), Number(values.rounds ?? 10)];
if (!Number.isInteger(first) || !Number.isInteger(rounds) || rounds < 1)
  throw new Error('--seed takes a whole number, and --rounds a whole number from 1.');

const site = await serveJobPage();
try {
  for (let seed = first; seed < first + rounds; seed++) {
    for (const engine of ['cpu', 'webgpu'] as const) {
      console.log(`Seed ${seed}, engine ${engine}`);
      const interruptions = engine === 'cpu' ? 48 : 24;
      await runOrdeal(site, { engine, seed, interruptions, log: (line) => console.log(`  ${line}`) });
    }
  }
  console.log('Every job ended with the bits of an unbroken run.');
} finally {
  await site.close();
}
