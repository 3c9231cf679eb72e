import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import type { JobInfo, Mesh } from '../../index.ts';
import { AnswerDownloads } from './answer-downloads.tsx';
import { Facts } from '../controls/facts.tsx';
import { useResult } from '../queue/use-result.ts';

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
      <AnswerDownloads job={job} formats={['ply', 'glb', 'stl'] as const} file={file} />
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
