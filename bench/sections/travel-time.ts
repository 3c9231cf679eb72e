import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Vec3 } from '../../src/core/grid/grid.ts';
import { SPEED_MAPS, speedVolume, unitGrid } from '../../tests/support/speed-maps.ts';
import { onBenchPage } from '../support/chromium.ts';
import { peerVersions, runTravelPeer } from '../support/python-peers.ts';
import {
  atLeast,
  figure,
  geometricMean,
  judged,
  median,
  print,
  printTable,
  timing,
  type Row,
} from '../support/report.ts';
import type { Settings } from '../support/settings.ts';
import { siteFolder } from '../support/site.ts';

/** Near a corner, so that the front runs through the whole maze. */
const SOURCE: Vec3 = [1, 2, 3];

const MOST_DIFFERENCE = 1e-4;

/** Travel times through five maps of speeds, beside scikit-fmm. */
export async function travelTime({ engines, resolution, runs, slowRuns }: Settings): Promise<void> {
  // The maze has its walls at eighths of the side.
  const side = 8 * Math.round((0.75 * resolution) / 8);
  const grid = unitGrid(side, side, side);
  const folder = await siteFolder();
  const files = { speeds: 'speeds.f32', times: 'times.f64' };
  const rows: Row[] = [];
  const ratios: number[] = [];
  print(`${peerVersions()}. ${side}³ nodes.`);
  for (const [name, map] of Object.entries(SPEED_MAPS)) {
    const [speeds, times] = [join(folder, files.speeds), join(folder, files.times)];
    writeFileSync(speeds, speedVolume(grid, map(side)).values);
    const theirs: number[] = [];
    for (const engine of engines) {
      const seconds: number[] = [];
      const difference = await onBenchPage(async (call) => {
        for (let run = 0; run < runs; run++) {
          seconds.push(await call('timeTravel', engine, files.speeds, grid, SOURCE));
          if (theirs.length < slowRuns)
            theirs.push(...runTravelPeer({ speeds, times, size: grid.size, source: SOURCE, runs: 1 }));
        }
        return call('travelDifference', files.times);
      });
      const speed = median(theirs) / median(seconds);
      if (engine === 'cpu') ratios.push(speed);
      rows.push({
        Map: name,
        Engine: engine,
        'scikit-fmm': timing(theirs),
        Time: timing(seconds),
        'Speed against the peer': engine === 'cpu' ? atLeast(speed, 8, '×') : `${figure(speed)}×`,
        Difference: judged(
          difference.toExponential(1),
          `≤ ${MOST_DIFFERENCE.toExponential()}`,
          difference <= MOST_DIFFERENCE,
        ),
      });
    }
  }
  printTable(rows);
  if (ratios.length > 0) print(`Geometric mean on the CPU: ${atLeast(geometricMean(ratios), 15, '×')}.`);
}
