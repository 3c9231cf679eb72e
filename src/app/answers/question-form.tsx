import { useSignal } from '@preact/signals';
import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { holdDuring } from '../queue/page-hold.ts';
import { describeError } from '../shell/wording.ts';

interface QuestionFormProps {
  label: string;
  /** Starts a job. What it throws is shown in the form. */
  run: () => Promise<void>;
  children: ComponentChildren;
  /** Stands beside the button. */
  beside?: ComponentChildren;
}

/** A form that starts a job, and ignores its button until that is queued. */
export function QuestionForm({ label, run, children, beside }: QuestionFormProps): JSX.Element {
  const form = useRef<HTMLFormElement>(null);
  useEffect(() => void form.current?.scrollIntoView({ block: 'nearest' }), []);
  const busy = useSignal(false);
  const fault = useSignal<string>();
  const submit = async (event: Event): Promise<void> => {
    event.preventDefault();
    if (busy.value) return;
    busy.value = true;
    fault.value = await holdDuring(run).then(() => undefined, describeError);
    busy.value = false;
  };
  return (
    <form
      ref={form}
      class="question"
      noValidate
      onSubmit={(event) => void submit(event)}
      onInput={() => (fault.value = undefined)}
    >
      {children}
      {fault.value && (
        <p class="message error" role="alert">
          {fault.value}
        </p>
      )}
      <div class="buttons">
        <button class="primary" aria-disabled={busy.value}>
          {label}
        </button>
        {beside}
      </div>
    </form>
  );
}
