import type { JSX } from 'preact';
import type { DeviceReport } from '../../index.ts';
import { saveAs } from '../answers/downloads.ts';
import { describeShare } from '../shell/wording.ts';
import { Figures } from './figures.tsx';
import { useResult } from '../queue/use-result.ts';

const VERDICTS = {
  passed: [
    'Passed: no fault was found',
    'The known answers were right and no memory rule was broken. This is evidence, not proof.',
  ],
  inconclusive: [
    'Inconclusive: no fault was found, but one could have been missed',
    'The known answers were right and no memory rule was broken. But nothing shows that this run would have noticed a broken rule. A longer one may settle it.',
  ],
  failed: [
    'Failed: this graphics card has a fault',
    'It gave a wrong answer or broke a memory rule. The tables say which.',
  ],
};

function consequences({ scan, autoEngine, knownAnswers }: DeviceReport): string[] {
  const reason = knownAnswers.solver
    ? 'because this graphics card is emulated in software, which is slower'
    : 'because the graphics card solved a known field wrongly. Solve again any field that it made';
  return [
    autoEngine === 'webgpu'
      ? 'Automatic jobs run on the graphics card.'
      : `Automatic jobs run on the processor, ${reason}.`,
    scan === 'decoupled'
      ? 'The graphics card keeps its fast way of adding up.'
      : 'The graphics card uses a slower, safe way of adding up, because this check or an earlier one found a fault.',
  ];
}

const count = (figure: number): string =>
  figure.toLocaleString('en', { maximumFractionDigits: figure < 10 ? 2 : 0 });

/** A device check's verdict, what follows from it, and the figures behind it. */
export function DeviceFindings({ id }: { id: string }): JSX.Element | null {
  const report = useResult<DeviceReport>(id);
  if (!report) return null;
  const { verdict, adapter, knownAnswers, conformance, mutants } = report;
  const [headline, meaning] = VERDICTS[verdict];
  const tests = (required: boolean): string[][] =>
    conformance
      .filter((test) => test.required === required)
      .map(({ name, instances, violations }) => [name, count(instances), count(violations)]);
  const broken = conformance.filter(({ required, violations }) => required && violations > 0).length;
  const caught = mutants.filter(({ kills }) => kills > 0).length;
  const save = (): void => saveAs(new Blob([JSON.stringify(report, undefined, 2)]), 'device-check', 'json');
  return (
    <div class="answer">
      <div class="verdict" data-verdict={verdict} role="status">
        <h4>{headline}</h4>
        <p>{meaning}</p>
        {verdict !== 'failed' && (
          <p>
            The check caught {caught} of the {mutants.length} decoys that show how well it sees faults.
          </p>
        )}
      </div>
      <h4>What follows</h4>
      <p>{consequences(report).join(' ')}</p>
      <p class="hint">
        {adapter.description}, tested for {count(report.seconds)} s.
      </p>
      <div class="buttons">
        <button onClick={save}>Download the report as JSON</button>
      </div>
      <Figures
        columns={['Known answer', 'Result']}
        rows={[
          ['Running sums', knownAnswers.scan ? 'Right' : 'Wrong'],
          ['A distance field', knownAnswers.solver ? 'Right' : 'Wrong'],
        ]}
      />
      <details open={broken > 0}>
        <summary>
          Memory rules: {broken} of {tests(true).length} broken
        </summary>
        <Figures columns={['Rule', 'Tries', 'Violations']} rows={tests(true)} />
      </details>
      <details>
        <summary>Fence tests: {tests(false).length} observations</summary>
        <p class="hint">
          WebGPU promises no order between workgroups here, so what these tests see is never a fault.
        </p>
        <Figures columns={['Fence test', 'Tries', 'Reordered']} rows={tests(false)} />
      </details>
      <details>
        <summary>
          Decoys: {caught} of {mutants.length} caught
        </summary>
        <p class="hint">
          A decoy, or mutant, is a test changed so that the odd outcome is allowed. Catching it shows that the
          run could see the matching fault; missing it is no fault. The mutation score is{' '}
          {describeShare(report.mutationScore)}. “Again” is the chance that an equal run catches it too.
        </p>
        <Figures
          columns={['Decoy', 'Caught', 'Per second', 'Again']}
          rows={mutants.map(({ name, kills, perSecond, reproducibility }) => [
            name,
            count(kills),
            count(perSecond),
            describeShare(reproducibility),
          ])}
        />
      </details>
    </div>
  );
}
