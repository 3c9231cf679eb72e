import type { Grid } from '../../src/core/grid/grid.ts';
import { seededRandom } from '../../tests/support/clouds.ts';
import { CHECKED_NODES, errorCells, truthAt } from '../support/accuracy.ts';
import { onBenchPage } from '../support/chromium.ts';
import { atLeast, figure, gridSize, judged, printColumns, timing, type Row } from '../support/report.ts';
import { loadScan, longestSide } from '../support/scans.ts';
import type { Settings } from '../support/settings.ts';

const BAND_VOXELS = 4;

/** Nodes round random points, in the band and just past it. Nodes picked from the whole grid would miss it. */
function nodesNearPoints({ size, origin, spacing }: Grid, positions: Float64Array): number[] {
  const random = seededRandom(1);
  return Array.from({ length: CHECKED_NODES }, () => {
    const at = 3 * Math.floor((random() * positions.length) / 3);
    const [i, j, k] = size.map((nodes, axis) => {
      const place = (positions[at + axis] - origin[axis]) / spacing[axis];
      return Math.max(0, Math.min(nodes - 1, Math.round(place + (2 * random() - 1) * (BAND_VOXELS + 2))));
    });
    return i + size[0] * (j + size[1] * k);
  });
}

function refusal(code: string): string {
  return judged(`\`${code}\``, 'too large', code === 'result-too-large');
}

/** The beach in a narrow band, at eight times the resolution: solved, sampled, drawn, and too large to export. */
export async function band(settings: Settings): Promise<void> {
  const { info, positions } = await loadScan('beach');
  const resolution = 8 * settings.resolution;
  // The band is also the padding on each side.
  const width = (BAND_VOXELS * longestSide(info)) / (resolution - 1 - 2 * BAND_VOXELS);
  const rows: Row[] = [];
  for (const engine of settings.engines) {
    await onBenchPage(async (call, page) => {
      await call('startService', engine);
      const { grid, seconds } = await call('timeJob', 'beach', { resolution, band: width });
      const truth = truthAt(grid, positions, nodesNearPoints(grid, positions));
      const distances = truth.distances.map((distance) => Math.min(distance, width));
      const values = await call('sample', truth.places);
      const drawing = await call('draw');
      const cover = await call(
        'pictureCover',
        (await page.locator('canvas').screenshot()).toString('base64'),
      );
      const codes = await call('refusals');
      rows.push({
        Engine: engine,
        Nodes: gridSize(grid),
        'Band in voxels': figure(width / grid.spacing[0]),
        Time: timing([seconds]),
        ...errorCells({ ...truth, distances }, values, 'nearest-point'),
        'Time to the final picture': timing([drawing]),
        'Canvas covered': atLeast(100 * cover, 5, '%'),
        '`values()`': refusal(codes.values),
        '`export()`': refusal(codes.export),
      });
    });
  }
  printColumns(rows);
}
