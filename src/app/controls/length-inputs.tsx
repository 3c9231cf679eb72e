import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import { decimals, unitWords, valueDecimals, valueWords } from '../picture/view.ts';

interface BoxProps {
  label: string;
  value: number | null;
  placeholder?: string;
  /** Whether it holds a value of the field, which may be a time. */
  ofField?: boolean;
  /** Called on Enter or on leaving the box, with `null` if it is empty. */
  onChange: (value: number | null) => void;
}

/** A length in the picture's unit, which can be typed over. */
export function LengthBox({ label, value, placeholder, ofField, onChange }: BoxProps): JSX.Element {
  const [unit, places] = ofField
    ? [valueWords.value, valueDecimals.value]
    : [unitWords.value, decimals.value];
  // Every frame renders this again, which must not undo half-typed text.
  const typed = useSignal<string>();
  const text = typed.value ?? (value === null ? '' : String(Number(value.toFixed(places))));
  return (
    <span class="length-box">
      <input
        type="number"
        step="any"
        aria-label={`${label}, in ${unit}`}
        placeholder={placeholder}
        value={text}
        onInput={({ currentTarget }) => (typed.value = currentTarget.value)}
        onChange={({ currentTarget: input }) => {
          typed.value = undefined;
          onChange(input.value ? input.valueAsNumber : null);
        }}
      />
      <span aria-hidden="true">{unit}</span>
    </span>
  );
}

const STEPS = 200;

interface SliderProps {
  id: string;
  label: string;
  value: number;
  min: number;
  max: number;
  /** Above 1, the slider is finer near `min`. */
  power: number;
  onChange: (value: number | 'auto') => void;
}

/** A slider for a length, and a box for its exact value. Emptying the box gives `'auto'`. */
export function LengthSlider({ id, label, value, min, max, power, onChange }: SliderProps): JSX.Element {
  const share = max > min ? Math.max(0, (value - min) / (max - min)) : 0;
  return (
    <>
      <input
        id={id}
        type="range"
        max={STEPS}
        value={Math.round(STEPS * share ** (1 / power))}
        aria-valuetext={`${value.toFixed(decimals.value)} ${unitWords.value}`}
        onInput={({ currentTarget }) =>
          onChange(min + (max - min) * (currentTarget.valueAsNumber / STEPS) ** power)
        }
      />
      <LengthBox
        label={label}
        value={value}
        onChange={(typed) => onChange(typed === null ? 'auto' : Math.min(Math.max(typed, min), max))}
      />
    </>
  );
}
