import type { PointTime } from '../page/point-times.ts';
import { onBenchPage } from '../support/chromium.ts';
import { atLeast, figure, median, print, printTable } from '../support/report.ts';
import { loadScan } from '../support/scans.ts';
import { FULL_SIZE, type Settings } from '../support/settings.ts';

const PICTURE = { width: 640, height: 360 };

function printView(times: PointTime[]): void {
  const methods = [...new Set(times.map(({ method }) => method))];
  const rowOf = (method: string): PointTime[] => times.filter((time) => time.method === method);
  printTable(
    methods.map((method) => ({
      Method: `\`${method}\``,
      ...Object.fromEntries(
        rowOf(method).map(({ order, milliseconds }) => [order, `${figure(median(milliseconds))} ms`]),
      ),
    })),
  );
  const peer = Math.min(...rowOf('point-list').map(({ milliseconds }) => median(milliseconds)));
  for (const { method, milliseconds } of times.filter(
    ({ chosen, order }) => chosen && order === 'Shuffled Morton',
  ))
    print(
      `The view's \`${method}\` against \`point-list\` in its best order: ${atLeast(peer / median(milliseconds), 2, '×')}.`,
    );
}

/** The table of Schütz, Kerbl and Wimmer: the time of a frame, by method and by the order of the points. */
export async function points({ scans, resolution, runs }: Settings): Promise<void> {
  const scaled = (pixels: number): number => Math.round((pixels * resolution) / FULL_SIZE.resolution);
  const size = { width: scaled(PICTURE.width), height: scaled(PICTURE.height) };
  for (const scan of scans.filter((name) => name === 'lion' || name === 'beach')) {
    const { min, max } = (await loadScan(scan)).info;
    const times = await onBenchPage((call) => call('timePoints', scan, { min, max }, size, runs));
    for (const view of new Set(times.map((time) => time.view))) {
      print(`### ${scan}, ${view}, ${size.width}×${size.height}`);
      printView(times.filter((time) => time.view === view));
    }
  }
}
