import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { openAddress } from './draft.ts';

/** Takes a scan's web address. The text stays, so that a wrong one can be put right. */
export function AddressForm(): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const onSubmit = (event: Event): void => {
    event.preventDefault();
    void openAddress(input.current!.value.trim());
  };
  return (
    <form class="address" onSubmit={onSubmit}>
      <input
        ref={input}
        inputMode="url"
        autocapitalize="off"
        spellcheck={false}
        required
        aria-label="Web address of a scan"
        placeholder="Or paste a web address"
      />
      <button>Open</button>
    </form>
  );
}
