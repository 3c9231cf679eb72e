import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import { attempt } from '../state/notice.ts';
import { holdDuring } from '../state/page-hold.ts';

interface ActionProps {
  label: string;
  busyLabel: string;
  run: () => Promise<void>;
}

/** A button that ignores presses while its action runs. It is not `disabled`, which would drop the focus. */
export function Action({ label, busyLabel, run }: ActionProps): JSX.Element {
  // The job changes state, and this button its props, before the action has ended.
  const doing = useSignal<string>();
  const onClick = async (): Promise<void> => {
    if (doing.value) return;
    doing.value = busyLabel;
    await attempt(() => holdDuring(run));
    doing.value = undefined;
  };
  return (
    <button aria-disabled={doing.value !== undefined} onClick={() => void onClick()}>
      {doing.value ?? label}
    </button>
  );
}
