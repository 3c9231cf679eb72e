import { errorCells, truthAt } from '../support/accuracy.ts';
import { onBenchPage } from '../support/chromium.ts';
import { gridSize, judged, printTable, timing, type Row } from '../support/report.ts';
import { cubeRound, loadScan } from '../support/scans.ts';
import type { Settings } from '../support/settings.ts';

/** A dense cube round the lion, at twice the resolution. */
export async function dense({ engines, resolution }: Settings): Promise<void> {
  const { info, positions } = await loadScan('lion');
  const edge = 2 * resolution;
  const bounds = cubeRound(info);
  const rows: Row[] = [];
  for (const engine of engines) {
    await onBenchPage(async (call) => {
      await call('startService', engine);
      const { grid, seconds } = await call('timeJob', 'lion', { resolution: edge, bounds });
      const truth = truthAt(grid, positions);
      rows.push({
        Engine: engine,
        Nodes: judged(gridSize(grid), `${edge}³ finishes`, Math.min(...grid.size) >= edge),
        Time: timing([seconds]),
        ...errorCells(truth, await call('sample', truth.places), 'nearest-point'),
      });
    });
  }
  printTable(rows);
}
