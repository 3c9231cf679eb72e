import { errorCells, truthAt } from '../support/accuracy.ts';
import { onBenchPage } from '../support/chromium.ts';
import { runPeer } from '../support/python-peers.ts';
import { figure, gridSize, printTable, timing, type Row } from '../support/report.ts';
import { loadScan } from '../support/scans.ts';
import type { Settings } from '../support/settings.ts';
import { SMOOTH_SCENES, writeScene } from '../support/smooth-scenes.ts';

/** A k-d tree is slow on these scenes too, so few of their nodes are checked. */
const SMOOTH_CHECKS = 300;

/** The exact method beside a k-d tree at half the resolution, and on its worst scenes. Each runs once. */
export async function exact({ scans, resolution }: Settings): Promise<void> {
  await onBenchPage(async (call) => {
    await call('startService', 'cpu');
    const beside: Row[] = [];
    for (const name of scans) {
      const scan = await loadScan(name);
      const { seconds, grid } = await call('timeJob', name, { resolution: resolution >> 1, update: 'exact' });
      const truth = truthAt(grid, scan.positions);
      const [theirs] = runPeer('cKDTree', scan, truth, 1).seconds;
      const errors = errorCells(truth, await call('sample', truth.places), 'exact');
      beside.push({
        Scan: name,
        Time: timing([seconds]),
        cKDTree: timing([theirs]),
        Speed: `${figure(theirs / seconds)}×`,
        ...errors,
      });
    }
    printTable(beside);

    const smooth: Row[] = [];
    for (const scene of Object.keys(SMOOTH_SCENES)) {
      const { name, positions } = await writeScene(scene);
      const usual = await call('timeJob', name, { resolution });
      const { seconds, grid } = await call('timeJob', name, { resolution, update: 'exact' });
      const step = (grid.size[0] * grid.size[1] * grid.size[2]) / (SMOOTH_CHECKS + 0.618);
      const truth = truthAt(
        grid,
        positions,
        Array.from({ length: SMOOTH_CHECKS }, (_, i) => Math.floor(i * step)),
      );
      const errors = errorCells(truth, await call('sample', truth.places), 'exact');
      smooth.push({
        Scene: scene,
        Nodes: gridSize(grid),
        '`exact`': timing([seconds]),
        '`nearest-point`': timing([usual.seconds]),
        ...errors,
      });
    }
    printTable(smooth);
  });
}
