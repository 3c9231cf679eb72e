import { expect, it } from 'vitest';
import { cpuEngine } from '../../src/cpu/engine.ts';
import { solveUpwind } from '../../src/cpu/plain/updates.ts';
import { scattered } from '../support/clouds.ts';
import { engineSuite } from '../support/engine-suite.ts';
import { solve } from '../support/solve.ts';

engineSuite('the CPU engine', () => cpuEngine);

it.each([
  [[0, 0, 0.9], Math.SQRT1_2],
  [[0, 0, 0], 1 / Math.sqrt(3)],
  [[5, 3, 4], 4],
])('solves the upwind equation for neighbours %j', ([x, y, z], expected) => {
  expect(solveUpwind([x, y, z], [1, 1, 1], 1)).toBeCloseTo(expected, 12);
});

it('lets other tasks run while it solves', async () => {
  const phases = new Set<string>();
  let phase = '';
  const timer = setInterval(() => phases.add(phase));
  await solve(cpuEngine, scattered(3, [1, 1, 1]), { resolution: 200 }, { progress: (now) => (phase = now) });
  clearInterval(timer);
  expect(phases).toContain('update');
});
