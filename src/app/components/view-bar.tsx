import type { JSX } from 'preact';
import { attempt } from '../state/notice.ts';
import { gridStep, offsetSteps, view } from '../state/view.ts';
import { describeLengths } from '../wording.ts';

const MOST_STEPS = 24;

/** The controls under the picture. */
export function ViewBar(): JSX.Element {
  const distance = gridStep.value ? describeLengths([offsetSteps.value * gridStep.value]) : '';
  return (
    <div class="view-bar">
      <label for="offset">Distance from scan</label>
      <input
        id="offset"
        type="range"
        min={1}
        max={MOST_STEPS}
        step={0.5}
        value={offsetSteps.value}
        aria-valuetext={distance}
        onInput={({ currentTarget }) => (offsetSteps.value = currentTarget.valueAsNumber)}
      />
      <output for="offset" title="In the scan's own units">
        {distance}
      </output>
      <button onClick={() => void attempt(async () => view.value?.fit())}>Reset view</button>
      <p class="hint">Drag to turn, right-drag to move, scroll to zoom</p>
    </div>
  );
}
