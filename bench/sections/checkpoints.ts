import type { CheckpointTimes } from '../page/checkpoint-times.ts';
import { onBenchPage } from '../support/chromium.ts';
import { atMost, figure, gridSize, median, printColumns, timing, type Row } from '../support/report.ts';
import { cubeRound, loadScan } from '../support/scans.ts';
import { writeScene } from '../support/smooth-scenes.ts';
import type { Settings } from '../support/settings.ts';
import { buildUnsavedWorker } from '../support/unsaved-worker.ts';

function compare(saving: CheckpointTimes[], plain: CheckpointTimes[]): Row {
  if (plain.some(({ stored }) => stored.length > 0))
    throw new Error('The worker that was built without checkpoints stored some.');
  const times = (runs: CheckpointTimes[], part: 'solve' | 'seconds'): number[] =>
    runs.map((run) => run[part]);
  const cost = 100 * (median(times(saving, 'seconds')) / median(times(plain, 'seconds')) - 1);
  const gaps = saving.flatMap(({ stored, solve }) =>
    [...stored, solve].map((time, i) => time - (stored[i - 1] ?? 0)),
  );
  const count = median(saving.map(({ stored }) => stored.length));
  return {
    Nodes: gridSize(saving[0].grid),
    Checkpoints: figure(count),
    'Job with them': timing(times(saving, 'seconds')),
    'Job without': timing(times(plain, 'seconds')),
    Cost: count === 0 ? 'not measured: the solve ends before a checkpoint' : atMost(cost, 10, '%'),
    'Longest gap': timing([Math.max(...gaps)]),
  };
}

/** The same solve with checkpoints and without. */
export async function checkpoints({ engines, updates, resolution, runs }: Settings): Promise<void> {
  const options = { resolution, bounds: cubeRound((await loadScan('lion')).info) };
  const unsavedWorker = await buildUnsavedWorker();
  const plane = (await writeScene('tilted plane')).name;
  // Only the exact method on a smooth scene keeps the CPU busy for several checkpoints.
  const cases = [
    ...updates.flatMap((each) => engines.map((on) => [each, on] as const)),
    ...(engines.includes('cpu') ? [['exact', 'cpu'] as const] : []),
  ];
  const rows: Row[] = [];
  for (const [update, engine] of cases) {
    const timeIn = (worker: string): Promise<CheckpointTimes> =>
      onBenchPage(async (call) => {
        await call('startService', engine, worker);
        return update === 'exact'
          ? call('timeCheckpoints', plane, { resolution, update })
          : call('timeCheckpoints', 'lion', { ...options, update });
      });
    const [saving, plain]: CheckpointTimes[][] = [[], []];
    for (let run = 0; run < runs; run++) {
      saving.push(await timeIn('worker.js'));
      plain.push(await timeIn(unsavedWorker));
    }
    rows.push({ Method: `\`${update}\`, ${engine}`, ...compare(saving, plain) });
  }
  printColumns(rows);
}
