import type { CheckpointTimes } from '../page/checkpoint-times.ts';
import { onBenchPage } from '../support/chromium.ts';
import { atMost, figure, gridSize, median, printColumns, timing, type Row } from '../support/report.ts';
import { cubeRound, loadScan } from '../support/scans.ts';
import type { Settings } from '../support/settings.ts';
import { buildUnsavedWorker } from '../support/unsaved-worker.ts';

function compare(saving: CheckpointTimes[], plain: CheckpointTimes[]): Row {
  if (plain.some(({ stored }) => stored.length > 0))
    throw new Error('The worker that was built without checkpoints stored some.');
  const times = (runs: CheckpointTimes[], part: 'solve' | 'seconds'): number[] =>
    runs.map((run) => run[part]);
  const cost = (part: 'solve' | 'seconds'): number =>
    100 * (median(times(saving, part)) / median(times(plain, part)) - 1);
  const gaps = saving.flatMap(({ stored, solve }) =>
    [...stored, solve].map((time, i) => time - (stored[i - 1] ?? 0)),
  );
  const count = median(saving.map(({ stored }) => stored.length));
  return {
    Nodes: gridSize(saving[0].grid),
    Checkpoints: figure(count),
    'Solve with them': timing(times(saving, 'solve')),
    'Solve without': timing(times(plain, 'solve')),
    Cost: count === 0 ? 'not measured: the solve ends before a checkpoint' : atMost(cost('solve'), 10, '%'),
    'Cost to the whole job': `${figure(cost('seconds'))}%`,
    'Longest gap': timing([Math.max(...gaps)]),
  };
}

/** The same solve with checkpoints and without. */
export async function checkpoints({ engines, updates, resolution, runs }: Settings): Promise<void> {
  const options = { resolution, bounds: cubeRound((await loadScan('lion')).info) };
  const unsavedWorker = await buildUnsavedWorker();
  const rows: Row[] = [];
  for (const [update, engine] of updates.flatMap((each) => engines.map((on) => [each, on] as const))) {
    const timeIn = (worker: string): Promise<CheckpointTimes> =>
      onBenchPage(async (call) => {
        await call('startService', engine, worker);
        return call('timeCheckpoints', 'lion', { ...options, update });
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
