import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import { attempt } from '../shell/notice.ts';
import { holdDuring } from '../queue/page-hold.ts';
import { IconButton, type IconName } from './icon.tsx';

interface ActionProps {
  label: string;
  busyLabel: string;
  /** Shown in place of the label. */
  icon?: IconName;
  run: () => Promise<void>;
}

/** A button that ignores presses while its action runs. It is not `disabled`, which would drop the focus. */
export function Action({ label, busyLabel, icon, run }: ActionProps): JSX.Element {
  // The job changes state, and this button its props, before the action has ended.
  const doing = useSignal<string>();
  const onClick = async (): Promise<void> => {
    if (doing.value) return;
    doing.value = busyLabel;
    await attempt(() => holdDuring(run));
    doing.value = undefined;
  };
  const busy = doing.value !== undefined;
  if (icon)
    return <IconButton icon={icon} label={doing.value ?? label} idle={busy} onClick={() => void onClick()} />;
  return (
    <button aria-disabled={busy} onClick={() => void onClick()}>
      {doing.value ?? label}
    </button>
  );
}
