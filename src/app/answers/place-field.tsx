import type { JSX } from 'preact';
import type { Vec3 } from '../../index.ts';
import { parsePlace } from './places.ts';

interface PlaceFieldProps {
  id: string;
  label: string;
  text: string;
  onChange: (text: string) => void;
}

/** A labelled place, which a click in the picture may fill in. */
export function PlaceField({ id, label, text, onChange }: PlaceFieldProps): JSX.Element {
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <input
        id={id}
        placeholder="x, y, z"
        autocomplete="off"
        value={text}
        onInput={({ currentTarget }) => onChange(currentTarget.value)}
      />
    </div>
  );
}

/** The place in a field. Throws what the form should say if there is none. */
export function requirePlace(label: string, text: string): Vec3 {
  const place = parsePlace(text);
  if (place) return place;
  throw new Error(`“${label}” needs a place. Click the picture, or type three numbers: x, y, z.`);
}
