import type { EngineName } from '../../src/core/job/job.ts';
import { errorCells, truthAt, type Truth } from '../support/accuracy.ts';
import { onBenchPage } from '../support/chromium.ts';
import { peerVersions, runPeer, type PeerName } from '../support/python-peers.ts';
import {
  atLeast,
  atMost,
  figure,
  geometricMean,
  gridSize,
  median,
  print,
  printTable,
  timing,
  type Row,
} from '../support/report.ts';
import { loadScan, type ScanName } from '../support/scans.ts';
import type { Settings } from '../support/settings.ts';

/** Each method's peer, and the CPU engine's floors: on every scan, and for the geometric mean. */
const METHODS = {
  'nearest-point': { peer: 'SciPy', each: 0.75, mean: 0.45 },
  exact: { peer: 'SciPy', each: 1, mean: 0.6 },
  godunov: { peer: 'scikit-fmm', each: 8, mean: 14 },
} as const;

type Method = keyof typeof METHODS;

/** `timeRatio` is ours over the peer's. Against scikit-fmm it is turned over, into a speed. */
function ratioCell(method: Method, timeRatio: number, floor: number | undefined): string {
  const [word, value, judge] =
    method === 'godunov' ? ['speed', 1 / timeRatio, atLeast] : ['time', timeRatio, atMost];
  return `${word} ${floor === undefined ? `${figure(value)}×` : judge(value, floor, '×')}`;
}

/** Prints one scan's table, and returns the CPU engine's time ratios. */
async function compare(name: ScanName, settings: Settings): Promise<Map<Method, number>> {
  const { engines, updates, resolution, runs, slowRuns } = settings;
  const scan = await loadScan(name);
  let truth: Truth | undefined;
  const peers = new Map<PeerName, { seconds: number[]; values: number[] }>();
  function runPeerOnce(peer: PeerName): void {
    const before = peers.get(peer)?.seconds ?? [];
    if (before.length >= (peer === 'SciPy' ? 2 * runs : slowRuns)) return;
    const { seconds, values } = runPeer(peer, scan, truth!, 1);
    peers.set(peer, { seconds: [...before, ...seconds], values });
  }

  const ours: { method: Method; engine: EngineName; seconds: number[]; values: number[] }[] = [];
  for (const engine of engines) {
    const methods: Method[] = engine === 'cpu' ? [...updates, 'exact'] : updates;
    for (const method of methods) {
      await onBenchPage(async (call) => {
        await call('startService', engine);
        const seconds: number[] = [];
        for (let run = 0; run < runs; run++) {
          const job = await call('timeJob', name, { resolution, update: method });
          seconds.push(job.seconds);
          truth ??= truthAt(job.grid, scan.positions);
          runPeerOnce(METHODS[method].peer);
        }
        ours.push({ method, engine, seconds, values: await call('sample', truth!.places) });
      });
    }
  }

  const ratios = new Map<Method, number>();
  const rows = ours.map(({ method, engine, seconds, values }): Row => {
    const ratio = median(seconds) / median(peers.get(METHODS[method].peer)!.seconds);
    if (engine === 'cpu') ratios.set(method, ratio);
    return {
      Method: `\`${method}\`, ${engine}`,
      Time: timing(seconds),
      'Against the peer': ratioCell(method, ratio, engine === 'cpu' ? METHODS[method].each : undefined),
      ...errorCells(truth!, values, method),
    };
  });
  for (const [peer, { seconds, values }] of peers)
    rows.push({ Method: peer, Time: timing(seconds), ...errorCells(truth!, values, peer) });
  print(`Scan \`${name}\`: ${figure(scan.info.points)} points, ${gridSize(truth!.grid)} nodes.`);
  printTable(rows);
  return ratios;
}

/** Time and error beside scikit-fmm and SciPy, on the same cloud and grid. */
export async function peers(settings: Settings): Promise<void> {
  print(`${peerVersions()}.`);
  const ratios: Map<Method, number>[] = [];
  for (const name of settings.scans) ratios.push(await compare(name, settings));
  for (const method of ratios[0].keys()) {
    const mean = geometricMean(ratios.map((each) => each.get(method)!));
    print(`Geometric mean of \`${method}\` on the CPU: ${ratioCell(method, mean, METHODS[method].mean)}.`);
  }
}
