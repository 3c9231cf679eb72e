import type { JSX } from 'preact';

interface OptionProps {
  label: string;
  hint: string;
  on: boolean;
  onChange: (on: boolean) => void;
}

/** A tick box, with words under it on what it does. */
export function Option({ label, hint, on, onChange }: OptionProps): JSX.Element {
  return (
    <label class="option">
      <input type="checkbox" checked={on} onChange={({ currentTarget }) => onChange(currentTarget.checked)} />
      {label}
      <span class="hint">{hint}</span>
    </label>
  );
}
