import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import type { JobInfo, Mesh, Route } from '../../index.ts';
import { describePlace } from './places.ts';
import { saveAs } from './downloads.ts';
import { fieldOf } from '../queue/jobs.ts';
import { decimals, unitWords } from '../picture/view.ts';
import { Action } from '../controls/action.tsx';
import { Facts } from '../controls/facts.tsx';
import { useResult } from '../queue/use-result.ts';

interface DownloadsProps<Format> {
  job: JobInfo;
  formats: Format[];
  file: (format: Format) => Promise<Blob>;
}

function Downloads<Format extends string>({ job, formats, file }: DownloadsProps<Format>): JSX.Element {
  return (
    <div class="buttons" role="group" aria-label="Download">
      <span class="hint" aria-hidden="true">
        Download
      </span>
      {formats.map((format) => (
        <Action
          key={format}
          label={format.toUpperCase()}
          busyLabel="Preparing…"
          run={async () => saveAs(await file(format), fieldOf(job)?.name ?? '', `${job.kind}.${format}`)}
        />
      ))}
    </div>
  );
}

/** A route's figures and files. */
export function RouteAnswer({ job }: { job: JobInfo }): JSX.Element | null {
  const route = useResult<Route>(job.id);
  if (!route) return null;
  // The picture knows the unit only of the field that it shows.
  const length = (value: number): string =>
    `${value.toFixed(decimals.value)} ${fieldOf(job) ? unitWords.value : ''}`;
  const place = (at: ArrayLike<number>): string => describePlace(at, decimals.value);
  return (
    <div class="answer">
      <Facts
        facts={[
          ['Length', length(route.length)],
          ['Least room', length(route.minClearance)],
          ['Tightest at', place(route.tightest)],
          ['From', place(route.path.subarray(0, 3))],
          ['To', place(route.path.subarray(-3))],
        ]}
      />
      <p class="message warning">
        Space that the scanner never saw counts as free. Check that the route does not pass through a wall or
        floor that the scan missed.
      </p>
      <Downloads job={job} formats={['csv', 'obj'] as const} file={(format) => route.export(format)} />
    </div>
  );
}

/** What it means that there is no route. */
export function NoRoute(): JSX.Element {
  return (
    <p class="answer hint">
      No way between the two places is wide enough. Try a smaller radius. If it is a close thing, solve the
      scan at a finer resolution: a gap needs up to two grid spacings to spare on each side.
    </p>
  );
}

const STL_HEADER_BYTES = 80;

/** A mesh's size and files. */
export function MeshAnswer({ job }: { job: JobInfo }): JSX.Element | null {
  const mesh = useResult<Mesh>(job.id);
  const shift = useSignal<string[]>([]);
  if (!mesh) return null;
  const file = async (format: 'ply' | 'glb' | 'stl'): Promise<Blob> => {
    const blob = await mesh.export(format);
    if (format === 'stl')
      shift.value = (await blob.slice(0, STL_HEADER_BYTES).text()).trim().split(' ').slice(-3);
    return blob;
  };
  return (
    <div class="answer">
      <Facts facts={[['Triangles', (mesh.indices.length / 3).toLocaleString('en')]]} />
      <Downloads job={job} formats={['ply', 'glb', 'stl'] as const} file={file} />
      <div role="status">
        {shift.value.some((part) => Number(part) !== 0) ? (
          <p class="message warning">
            This STL is shifted, as the format cannot hold such large coordinates. Add{' '}
            {shift.value.join(', ')} to its x, y, z to put it back. Its header has these numbers too. PLY and
            GLB need no shift.
          </p>
        ) : (
          <p class="hint">PLY keeps exact coordinates and colour. GLB suits 3D viewers. STL has no colour.</p>
        )}
      </div>
    </div>
  );
}
