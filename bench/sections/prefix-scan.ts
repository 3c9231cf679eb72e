import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runFolder } from '../../tests/support/run-folder.ts';
import type { PeerTime, ScanTimes } from '../page/prefix-scan-times.ts';
import { inChromium } from '../support/chromium.ts';
import { atLeast, atMost, figure, judged, median, printColumns, type Row } from '../support/report.ts';
import type { Settings } from '../support/settings.ts';
import { buildScript } from '../support/site.ts';

/** The peer is left out of a size at which it would take longer, going by the size before. */
const PEER_LIMIT_MS = 45_000;

async function buildPage(): Promise<string> {
  const outDir = join(runFolder(), 'scan-bench');
  await buildScript('scan-times', outDir);
  writeFileSync(join(outDir, 'index.html'), '<!doctype html><title>isofront scan bench</title>');
  return outDir;
}

function rowOf({ software, rounds }: ScanTimes, peer: PeerTime | undefined): Row {
  const [copy, decoupled, reduceThenScan] = (['copyMs', 'decoupledMs', 'reduceThenScanMs'] as const).map(
    (name) => median(rounds.map((round) => round[name])),
  );
  const exact = peer?.exact !== false && rounds.every((round) => round.exact);
  const [cost, gain] = [decoupled / copy, peer && peer.milliseconds / decoupled];
  return {
    Words: figure(rounds[0].words),
    Copy: `${figure(copy)} ms`,
    '`decoupled`': `${figure(decoupled)} ms`,
    '`reduce-then-scan`': `${figure(reduceThenScan)} ms`,
    PlayCanvas: peer ? `${figure(peer.milliseconds)} ms` : 'not run: too slow',
    "`decoupled`'s time over the copy's": software ? atMost(cost, 4, '×') : `${figure(cost)}×`,
    "`decoupled`'s speed over PlayCanvas's": !gain
      ? ''
      : software
        ? atLeast(gain, 1.5, '×')
        : `${figure(gain)}×`,
    Sums: judged(exact ? 'exact' : 'wrong', 'exact', exact),
  };
}

/** Both methods of the prefix scan, beside a copy kernel and PlayCanvas's scan. */
export async function scan({ runs }: Settings): Promise<void> {
  const rows: Row[] = [];
  await inChromium(await buildPage(), '', async (page) => {
    const call = <Result>(text: string): Promise<Result> =>
      page.evaluate(`import('./scan-times.js').then((script) => script.${text})`);
    let peerMsPerWord = 0;
    for (const count of [2 ** 22, 2 ** 25]) {
      const own = await call<ScanTimes>(`timeScanRounds(${count}, ${runs})`);
      const peer =
        peerMsPerWord * count <= PEER_LIMIT_MS ? await call<PeerTime>(`timePeer(${count})`) : undefined;
      if (peer) peerMsPerWord = peer.milliseconds / count;
      rows.push(rowOf(own, peer));
    }
  });
  printColumns(rows);
}
