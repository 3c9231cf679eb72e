/** A scan whose colours are darker than this on average, from 0 to 1, is lifted to it. */
const LEAST_BRIGHTNESS = 0.45;

/** Any more would show little but noise. */
const MOST_LIFT = 0.7;

/**
 * How far to brighten a scan, from a sample of its colours as words with red lowest. Each channel is raised to
 * the power 1 - lift, so nothing clips. Pure black is left out, as scanners write it where they have no colour.
 */
export function liftOf(colors: Iterable<number>): number {
  let [sum, count] = [0, 0];
  for (const color of colors) {
    const brightest = Math.max(color & 0xff, (color >> 8) & 0xff, (color >> 16) & 0xff);
    sum += brightest / 255;
    if (brightest > 0) count++;
  }
  if (sum >= LEAST_BRIGHTNESS * count) return 0;
  return Math.min(1 - Math.log(LEAST_BRIGHTNESS) / Math.log(sum / count), MOST_LIFT);
}

/** Up to 1,024 evenly spread indices below `count`: enough of a sample for `liftOf`. */
export function exposureSample(count: number): number[] {
  const length = Math.min(count, 1024);
  return Array.from({ length }, (_, step) => Math.floor((step * count) / length));
}
