import { checkJobId, invalid } from '../core/job/check-spec.ts';
import { IsofrontError } from '../core/errors.ts';
import type { SentPoints } from '../core/job/protocol.ts';
import type { PointArrays, StoredPoints } from '../core/job/spec.ts';

/** A point cloud: a file, the http(s) URL of one, arrays, or the stored input of another job. */
export type PointSource = Blob | URL | PointArrays | StoredPoints;

const MAX_SOURCES = 1000;

function copyColors(colors: unknown, points: number): Uint8Array {
  if (!(colors instanceof Uint8Array || colors instanceof Uint8ClampedArray))
    throw invalid('colors', 'a Uint8Array', colors);
  if (colors.length === 3 * points) return new Uint8Array(colors);
  if (colors.length !== 4 * points) {
    const message = `\`colors\` has ${colors.length} bytes for ${points} points. Give 3 or 4 for each point.`;
    throw new IsofrontError('invalid-argument', message);
  }
  const rgb = new Uint8Array(3 * points);
  for (let from = 0, to = 0; to < rgb.length; from += 4, to += 3) {
    rgb[to] = colors[from];
    rgb[to + 1] = colors[from + 1];
    rgb[to + 2] = colors[from + 2];
  }
  return rgb;
}

function packOne(source: unknown): SentPoints<Blob> {
  if (source instanceof Blob) return { file: source };
  if (source instanceof URL) return { url: source.href };
  const { job } = (source ?? {}) as Partial<StoredPoints>;
  if (job !== undefined) return { job: checkJobId(job, 'points.job') };
  const { positions, colors } = (source ?? {}) as Partial<PointArrays>;
  if (!(positions instanceof Float64Array || positions instanceof Float32Array)) {
    throw invalid(
      'points',
      'a Blob, a URL object, { job }, or { positions } with a Float64Array or Float32Array',
      source,
    );
  }
  if (positions.length % 3 !== 0) throw invalid('positions.length', 'a multiple of 3', positions.length);
  return { positions: positions.slice(), colors: colors && copyColors(colors, positions.length / 3) };
}

/** Checks points, and copies their arrays, so that the caller's are neither detached nor read later. */
export function packPoints(sources: unknown): SentPoints<Blob>[] {
  if (!Array.isArray(sources)) return [packOne(sources)];
  if (sources.length === 0 || sources.length > MAX_SOURCES)
    throw invalid('points.length', `from 1 to ${MAX_SOURCES}`, sources.length);
  const packed = sources.map(packOne);
  if (packed.length > 1 && packed.some((each) => 'job' in each))
    throw new IsofrontError(
      'invalid-argument',
      'The stored input of a job cannot be joined with other points. Give `{ job }` alone.',
    );
  return packed;
}
