import type { RouteData, RouteFormat } from '../../core/job/route.ts';

/** Writes a route as text. Each number has the fewest digits that read back as the same float64. */
export function* writeRoute({ path }: RouteData, format: RouteFormat): Iterable<Uint8Array<ArrayBuffer>> {
  const corners = Array.from({ length: path.length / 3 }, (_, i) => path.subarray(3 * i, 3 * i + 3));
  const lines =
    format === 'csv'
      ? ['x,y,z', ...corners.map((corner) => corner.join(','))]
      : [
          'o route',
          ...corners.map((corner) => `v ${corner.join(' ')}`),
          `l ${corners.map((_, i) => i + 1).join(' ')}`,
        ];
  yield new TextEncoder().encode(`${lines.join('\n')}\n`);
}
