import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { draft, resolution, startJob } from '../state/draft.ts';

const RESOLUTIONS: [number, string][] = [
  [64, 'Preview'],
  [128, 'Coarse'],
  [256, 'Standard'],
  [384, 'Fine'],
  [512, 'Very fine'],
];

/** The settings of a job, and its start button. */
export function JobForm({ file }: { file: File }): JSX.Element {
  const start = useRef<HTMLButtonElement>(null);
  // Also brings the form into sight on a small screen.
  useEffect(() => start.current?.focus(), [file]);

  const onSubmit = (event: Event): void => {
    event.preventDefault();
    void startJob(file);
  };
  return (
    <form onSubmit={onSubmit}>
      <label for="resolution">Resolution</label>
      <select
        id="resolution"
        aria-describedby="resolution-hint"
        value={resolution.value}
        onChange={({ currentTarget }) => (resolution.value = Number(currentTarget.value))}
      >
        {RESOLUTIONS.map(([nodes, name]) => (
          <option key={nodes} value={nodes}>
            {name} ({nodes})
          </option>
        ))}
      </select>
      <p id="resolution-hint" class="hint">
        Grid points along the longest side. Twice as many take about eight times the time and memory.
      </p>
      <div class="buttons">
        <button ref={start} class="primary">
          Start
        </button>
        <button type="button" onClick={() => (draft.value = undefined)}>
          Discard
        </button>
      </div>
    </form>
  );
}
