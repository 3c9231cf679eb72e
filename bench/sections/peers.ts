import type { LocalUpdate } from '../../src/core/field/field.ts';
import type { EngineName } from '../../src/core/job/job.ts';
import { errorCells, truthAt, type Truth } from '../support/accuracy.ts';
import { onBenchPage } from '../support/chromium.ts';
import { peerVersions, runPeer, type PeerName } from '../support/python-peers.ts';
import {
  atLeast,
  atMost,
  figure,
  gridSize,
  median,
  print,
  printTable,
  timing,
  type Row,
} from '../support/report.ts';
import { loadScan, type ScanName } from '../support/scans.ts';
import type { Settings } from '../support/settings.ts';

const PEERS: Record<LocalUpdate, PeerName> = { godunov: 'scikit-fmm', 'nearest-point': 'SciPy' };

function ratio(update: LocalUpdate, engine: EngineName, ours: number, theirs: number): string {
  return update === 'godunov'
    ? `speed ${atLeast(theirs / ours, { webgpu: 6, cpu: 12 }[engine], '×')}`
    : `time ${atMost(ours / theirs, { webgpu: 2.5, cpu: 1 }[engine], '×')}`;
}

async function compare(name: ScanName, { engines, updates, resolution, runs }: Settings): Promise<void> {
  const scan = await loadScan(name);
  let truth: Truth | undefined;
  const rows: Row[] = [];
  for (const update of updates) {
    const ours = [];
    for (const engine of engines) {
      const measured = await onBenchPage(async (call) => {
        await call('startService', engine);
        const jobs = [];
        for (let run = 0; run < runs; run++) jobs.push(await call('timeJob', name, { resolution, update }));
        truth ??= truthAt(jobs[0].grid, scan.positions);
        return { seconds: jobs.map((job) => job.seconds), values: await call('sample', truth.places) };
      });
      ours.push({ engine, ...measured });
    }
    const peer = PEERS[update];
    const theirs = runPeer(peer, scan, truth!, peer === 'scikit-fmm' ? 1 : runs);
    rows.push(
      {
        Method: peer,
        Time: timing(theirs.seconds),
        'Against the peer': '',
        ...errorCells(truth!, theirs.values, false),
      },
      ...ours.map(({ engine, seconds, values }) => ({
        Method: `\`${update}\`, ${engine}`,
        Time: timing(seconds),
        'Against the peer': ratio(update, engine, median(seconds), median(theirs.seconds)),
        ...errorCells(truth!, values, update === 'nearest-point'),
      })),
    );
  }
  print(`Scan \`${name}\`: ${figure(scan.info.points)} points, ${gridSize(truth!.grid)} nodes.`);
  printTable(rows);
}

/** Time and error beside scikit-fmm and SciPy, on the same cloud and grid. */
export async function peers(settings: Settings): Promise<void> {
  print(`${peerVersions()}.`);
  for (const name of settings.scans) await compare(name, settings);
}
