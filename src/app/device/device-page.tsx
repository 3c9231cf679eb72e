import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { isUnfinished, jobs, startBenchmark, startDeviceCheck } from '../queue/jobs.ts';
import { isFlat } from '../picture/view.ts';
import { Action } from '../controls/action.tsx';
import { ChoiceField } from '../controls/fields.tsx';
import { JobRow } from '../queue/job-row.tsx';
import { Notice } from '../shell/notice-bar.tsx';

const BUDGETS: [number, string][] = [
  [2, 'Quick (2 seconds)'],
  [20, 'Standard (20 seconds)'],
  [120, 'Thorough (2 minutes)'],
];

interface RunsProps {
  kind: string;
  label: string;
  submit: () => Promise<void>;
}

/** The button that starts a kind of job, and its runs, latest first. */
function Runs({ kind, label, submit }: RunsProps): JSX.Element {
  const runs = jobs.value?.filter((job) => job.kind === kind).reverse() ?? [];
  const start = async (): Promise<void> => (runs.some(isUnfinished) ? undefined : submit());
  return (
    <>
      <div class="buttons">
        <Action label={label} busyLabel="Starting…" run={start} />
      </div>
      {runs.some(({ state }) => state === 'queued') && (
        <p class="hint">It starts once the jobs before it are done.</p>
      )}
      <ul class="jobs">
        {runs.map((job) => (
          <JobRow key={job.id} job={job} shown={false} />
        ))}
      </ul>
    </>
  );
}

/** Whether this device gives right answers, and how fast. */
export function DevicePage(): JSX.Element {
  const budget = useSignal(20);
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => heading.current?.focus(), []);
  return (
    <main class="device-page">
      <Notice />
      <a href="#">Back to the scans</a>
      <h2 ref={heading} tabIndex={-1}>
        Check this device
      </h2>
      <section aria-labelledby="device-right">
        <h3 id="device-right">Does the graphics card give right answers?</h3>
        {isFlat.value ? (
          <p>This browser has no WebGPU, so there is no graphics card to check. Jobs run on the processor.</p>
        ) : (
          <>
            <p>
              The check gives it problems with known answers, and tests how it shares memory. If it finds a
              fault, isofront works round it from then on.
            </p>
            <ChoiceField
              id="budget"
              label="Test for"
              choices={BUDGETS}
              value={budget.value}
              onChange={(seconds) => (budget.value = seconds)}
            />
            <Runs kind="device-check" label="Run the check" submit={() => startDeviceCheck(budget.value)} />
          </>
        )}
      </section>
      <section aria-labelledby="device-fast">
        <h3 id="device-fast">How fast is it?</h3>
        <p>The benchmark compares the graphics card with the processor. It takes less than a minute.</p>
        <Runs kind="benchmark" label="Run benchmark" submit={startBenchmark} />
      </section>
    </main>
  );
}
