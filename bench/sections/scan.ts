import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import { runFolder } from '../../tests/support/run-folder.ts';
import type { ScanTimes } from '../page/scan-times.ts';
import { inChromium } from '../support/chromium.ts';
import { atLeast, atMost, figure, judged, median, printColumns, type Row } from '../support/report.ts';
import type { Settings } from '../support/settings.ts';

async function buildPage(): Promise<string> {
  const outDir = join(runFolder(), 'scan-bench');
  await build({
    configFile: false,
    publicDir: false,
    logLevel: 'error',
    build: {
      outDir,
      minify: false,
      lib: { entry: 'bench/page/scan-times.ts', formats: ['es'], fileName: () => 'scan-times.js' },
      rolldownOptions: { output: { codeSplitting: false } },
    },
  });
  writeFileSync(join(outDir, 'index.html'), '<!doctype html><title>isofront scan bench</title>');
  return outDir;
}

function rowOf({ software, rounds, peerExact }: ScanTimes): Row {
  const [copy, decoupled, reduceThenScan, peer] = (
    ['copyMs', 'decoupledMs', 'reduceThenScanMs', 'peerMs'] as const
  ).map((name) => median(rounds.map((round) => round[name])));
  const exact = peerExact && rounds.every((round) => round.exact);
  return {
    Words: figure(rounds[0].words),
    Copy: `${figure(copy)} ms`,
    '`decoupled`': `${figure(decoupled)} ms`,
    '`reduce-then-scan`': `${figure(reduceThenScan)} ms`,
    PlayCanvas: `${figure(peer)} ms`,
    "`decoupled`, in copies' times": software
      ? atMost(decoupled / copy, 4, '×')
      : `${figure(decoupled / copy)}×`,
    "`decoupled`, in PlayCanvas's speeds": software
      ? atLeast(peer / decoupled, 1.5, '×')
      : `${figure(peer / decoupled)}×`,
    Sums: judged(exact ? 'exact' : 'wrong', 'exact', exact),
  };
}

/** Both methods of the prefix scan, beside a copy kernel and PlayCanvas's scan. */
export async function scan({ runs, slowRuns }: Settings): Promise<void> {
  const folder = await buildPage();
  const rows: Row[] = [];
  for (const [count, rounds] of [
    [2 ** 22, runs],
    [2 ** 25, slowRuns],
  ]) {
    const call = `import('./scan-times.js').then((page) => page.timeScanRounds(${count}, ${rounds}))`;
    rows.push(rowOf(await inChromium(folder, '', (page) => page.evaluate<ScanTimes>(call))));
  }
  printColumns(rows);
}
