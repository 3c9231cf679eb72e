import type { Signal } from '@preact/signals';
import type { JSX } from 'preact';
import { layers } from '../picture/layers.ts';
import { isFlat, unitWords } from '../picture/view.ts';
import { LengthField } from '../controls/fields.tsx';

/** How to pick a place that the picture hides. */
export function pickingHint(): string {
  return isFlat.value
    ? 'A click lands on the slice, so set that a little above the ground.'
    : 'To click indoors, switch Surface off and Slice on.';
}

/** The highest step within the ground. */
export function StepField({ step }: { step: Signal<number | undefined> }): JSX.Element {
  return (
    <LengthField
      id="ground-step"
      label="Step"
      placeholder="auto"
      suffix={unitWords.value}
      hint="The highest kerb. Auto is 0.15 m."
      value={step.value}
      onChange={(value) => (step.value = value)}
    />
  );
}

/** The step that was typed. Throws what the form should say if it is of no use. */
export function requireStep(step: number | undefined): number | undefined {
  if (step === undefined || step > 0) return step;
  throw new Error('Type a step above 0, or leave it empty.');
}

/** Says so if the picture's up is not that of the ground. */
export function UpWarning(): JSX.Element | null {
  if (layers.value.up === 'z') return null;
  return <p class="message warning">The picture has Y up, but the ground is found with Z up.</p>;
}
