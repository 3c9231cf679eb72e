import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { parsePlace } from '../answers/places.ts';
import { draft, startTravelTime } from './draft.ts';
import type { VolumeFacts } from './volume-file.ts';
import { Facts } from '../controls/facts.tsx';
import { QuestionForm } from '../answers/question-form.tsx';

/** What a volume of speeds holds, and the sources from which to time a front through it. */
export function VolumeForm({ file, facts }: { file: File; facts: VolumeFacts }): JSX.Element {
  const box = useRef<HTMLTextAreaElement>(null);
  useEffect(() => box.current?.focus(), [file]);
  const { format, size, placing } = facts;
  const flat = size.length === 2 || size[2] === 1;
  const pattern = flat ? 'x, y' : 'x, y, z';
  const run = async (): Promise<void> => {
    const sources = box.current!.value.split('\n').flatMap((line, at) => {
      if (line.trim() === '') return [];
      const place = parsePlace(line, flat);
      if (place) return [place];
      throw new Error(`Line ${at + 1} is not a place. Type numbers for ${pattern}.`);
    });
    if (sources.length === 0) throw new Error(`Type at least one source, as ${pattern}.`);
    await startTravelTime(file, sources);
  };
  const discard = (
    <button type="button" onClick={() => (draft.value = undefined)}>
      Discard
    </button>
  );
  return (
    <>
      <p>
        This is a grid of values, not a scan. Read as speeds, with 0 for a wall, it gives the travel time from
        the nearest source to every place.
      </p>
      <Facts facts={[['Format', format], ['Grid', size.join(' × ')], ...placing]} />
      {format === 'NPY' && size.length === 2 && (
        <p class="hint">If it is meant as points, save it as N × 3.</p>
      )}
      <QuestionForm label="Start" run={run} beside={discard}>
        <label for="sources">Sources, one on each line</label>
        <textarea id="sources" ref={box} rows={3} placeholder={pattern} />
      </QuestionForm>
    </>
  );
}
