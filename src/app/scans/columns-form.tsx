import type { JSX } from 'preact';
import type { Columns } from '../../index.ts';
import { inspectFiles } from './draft.ts';
import { settings } from './settings.ts';

const ROLES = [
  ['x', 'East (x)'],
  ['y', 'North (y)'],
  ['z', 'Up (z)'],
  ['red', 'Red'],
  ['green', 'Green'],
  ['blue', 'Blue'],
] as const;

function columnsOf(form: HTMLFormElement): Columns {
  const typed = ROLES.map(([role]) => [
    role,
    (form.elements.namedItem(role) as HTMLInputElement).value.trim(),
  ]);
  const given = typed
    .filter(([, text]) => text !== '')
    .map(([role, text]) => [role, /^\d+$/.test(text) ? Number(text) : text]);
  return Object.fromEntries(given) as Columns;
}

/** Lets the user say which columns of a text file hold what, and reads it again. */
export function ColumnsForm({ files, open }: { files: File[]; open: boolean }): JSX.Element {
  const onSubmit = (event: Event): void => {
    event.preventDefault();
    void inspectFiles(files, columnsOf(event.currentTarget as HTMLFormElement));
  };
  return (
    <details open={open}>
      <summary>Name the columns</summary>
      <form onSubmit={onSubmit}>
        <p class="hint">Type each column’s heading, or its number from 1. Colours may be left empty.</p>
        {ROLES.map(([role, label], place) => (
          <div class="field" key={role}>
            <label for={`column-${role}`}>{label}</label>
            <span class="length">
              <input
                id={`column-${role}`}
                name={role}
                required={place < 3}
                defaultValue={settings.value.columns?.[role] ?? ''}
              />
            </span>
          </div>
        ))}
        <div class="buttons">
          <button>Read again</button>
        </div>
      </form>
    </details>
  );
}
