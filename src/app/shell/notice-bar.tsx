import type { JSX } from 'preact';
import { notice } from './notice.ts';

export function Notice(): JSX.Element | null {
  if (!notice.value) return null;
  return (
    <div class="message error notice" role="alert">
      <p>{notice.value}</p>
      <button onClick={() => (notice.value = undefined)}>Dismiss</button>
    </div>
  );
}
