import { tuningFor, type Tuning } from '../../src/gpu/solver/tuning.ts';
import type { Work } from '../page/count-work.ts';
import { onBenchPage } from '../support/chromium.ts';
import { atMost, figure, printColumns, type Row } from '../support/report.ts';
import { loadScan } from '../support/scans.ts';
import type { Settings } from '../support/settings.ts';
import { workgroupCost } from '../support/workgroup-cost.ts';

const { shape, window } = tuningFor(false);

/** The hardware tuning keeps the software limits on a submission, so that a software adapter can run it. */
const TUNINGS: Tuning[] = [tuningFor(true), { ...tuningFor(true), shape, window }];

function cells(work: Work): Row {
  const { nodes, bricks, updates, peakBytes } = work;
  return {
    'Sweeps per brick': atMost(work.sweeps / bricks, 4),
    'Visits per brick': figure(work.visits / bricks),
    'Updates per node': figure(updates / nodes),
    'Wasted updates': `${figure(100 * (1 - work.improvements / updates))}%`,
    Iterations: figure(work.iterations),
    Dispatches: figure(work.dispatches),
    Readbacks: figure(work.readbacks),
    'Device bytes per node': atMost(peakBytes.field / nodes, 9),
    'Bytes per node for points': figure(peakBytes.points / nodes),
    'Staging bytes per node, result': figure(peakBytes.staging / nodes),
  };
}

function hardwareCells(work: Work): Row {
  const { loads, barriers } = workgroupCost(work);
  return {
    'Global loads per update': figure(loads / work.updates),
    'Barriers per brick': figure(barriers / work.bricks),
  };
}

/** The work that the WebGPU engine does on the lion, for each update and kernel shape. */
export async function counts({ resolution, updates }: Settings): Promise<void> {
  await loadScan('lion');
  const rows: Row[] = [];
  await onBenchPage(async (call) => {
    for (const update of updates) {
      for (const tuning of TUNINGS) {
        const count = (withCheckpoints: boolean): Promise<Work> =>
          call('countWork', 'lion', { resolution, update }, tuning, withCheckpoints);
        const work = await count(false);
        const row: Row = { Count: `\`${update}\`, ${tuning.shape}`, ...cells(work) };
        if (tuning.shape === 'workgroup') Object.assign(row, hardwareCells(work));
        // Staging does not depend on the shape, so the quick one stands for both.
        else
          row['Staging bytes per node, checkpoint'] = figure(
            (await count(true)).peakBytes.staging / work.nodes,
          );
        rows.push(row);
      }
    }
  });
  printColumns(rows);
}
