import type { JSX } from 'preact';
import type { Field, JobInfo } from '../../index.ts';
import { AnswerDownloads } from './answer-downloads.tsx';
import { useResult } from '../queue/use-result.ts';
import { unitOf } from '../picture/view.ts';
import { describeLengths } from '../shell/wording.ts';
import { Facts } from '../controls/facts.tsx';

/** A map's size and its file. */
export function HeadroomAnswer({ job }: { job: JobInfo }): JSX.Element | null {
  const map = useResult<Field>(job.id);
  if (!map) return null;
  const { size, spacing } = map.grid;
  const unit = unitOf(job);
  return (
    <div class="answer">
      <Facts
        facts={[
          ['Size', describeLengths([size[0] * spacing[0], size[1] * spacing[1]], unit)],
          ['Cells', describeLengths([spacing[0]], unit)],
        ]}
      />
      <p class="hint">
        Covered ground shows through its roof. Ground without colour is unseen, or does not join.
      </p>
      <p class="message warning">A roof or a cable that the scanner missed reads as open sky.</p>
      <AnswerDownloads job={job} formats={['tif'] as const} file={(format) => map.export(format)} />
    </div>
  );
}
