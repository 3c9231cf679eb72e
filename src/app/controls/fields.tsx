import type { JSX } from 'preact';
import { useState } from 'preact/hooks';

interface FieldProps<Value> {
  id: string;
  label: string;
  value: Value;
  onChange: (value: Value) => void;
}

interface ChoiceProps<Value> extends FieldProps<Value> {
  choices: [value: Value, words: string][];
  disabled?: boolean;
  /** Words under the list, on what is chosen. */
  hint?: string;
}

/** A labelled list to choose from. */
export function ChoiceField<Value extends string | number>(props: ChoiceProps<Value>): JSX.Element {
  const { id, label, value, onChange, choices, disabled, hint } = props;
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select
        id={id}
        value={value}
        disabled={disabled}
        aria-describedby={hint && `${id}-hint`}
        onChange={({ currentTarget }) => onChange(choices[currentTarget.selectedIndex][0])}
      >
        {choices.map(([choice, words]) => (
          <option key={choice} value={choice}>
            {words}
          </option>
        ))}
      </select>
      {hint && (
        <p id={`${id}-hint`} class="hint">
          {hint}
        </p>
      )}
    </div>
  );
}

interface LengthProps extends FieldProps<number | undefined> {
  /** What an empty field means. */
  placeholder: string;
  /** The words after the number. */
  suffix: string;
  /** Words under the field. */
  hint?: string;
}

/** A labelled length that may be left empty. */
export function LengthField({
  id,
  label,
  value,
  onChange,
  placeholder,
  suffix,
  hint,
}: LengthProps): JSX.Element {
  // Writing each number back would turn a half-typed "0.0" into "0".
  const [initial] = useState(value);
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <span class="length">
        <input
          id={id}
          type="number"
          min={0}
          step="any"
          defaultValue={initial}
          placeholder={placeholder}
          aria-describedby={hint ? `${id}-suffix ${id}-hint` : `${id}-suffix`}
          onInput={({ currentTarget: input }) => onChange(input.value ? input.valueAsNumber : undefined)}
        />
        <span id={`${id}-suffix`}>{suffix}</span>
      </span>
      {hint && (
        <p id={`${id}-hint`} class="hint">
          {hint}
        </p>
      )}
    </div>
  );
}
