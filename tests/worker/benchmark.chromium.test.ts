import { expect, test } from 'vitest';
import { openService } from '../support/service.ts';

test('the benchmark times both kernel shapes and the CPU with both updates, and they agree', async () => {
  const job = await (await openService()).submit({ kind: 'benchmark' });
  const { adapter, browser, series, scan } = await job.result();
  expect(browser).toBe(navigator.userAgent);
  expect(adapter?.description).toBeTruthy();
  expect(series.map(({ engine, shape, update }) => `${update} ${shape ?? engine}`)).toEqual(
    ['nearest-point', 'godunov'].flatMap((update) =>
      ['cpu', 'workgroup', 'invocation'].map((name) => `${update} ${name}`),
    ),
  );
  for (const { engine, runs, agrees } of series) {
    expect(agrees).toBe(true);
    expect(runs[0].difference === undefined).toBe(engine === 'cpu');
    for (const { counts } of runs) expect(counts.iterations).toBeGreaterThan(0);
  }
  expect(scan).toMatchObject({ words: 2 ** 22, exact: true });
  expect(Math.min(scan!.copyMs, scan!.decoupledMs, scan!.reduceThenScanMs)).toBeGreaterThan(0);
  expect((await job.info()).warnings).toEqual([]);
}, 180_000);
