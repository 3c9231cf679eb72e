import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import type { BenchmarkResult } from '../../index.ts';
import { benchmarkResult } from '../state/jobs.ts';
import { attempt } from '../state/notice.ts';
import { METHODS } from '../wording.ts';

type Series = BenchmarkResult['series'][number];

function Row({ series: { shape, runs } }: { series: Series }): JSX.Element {
  const { resolution, solveMs, nodesPerSecond } = runs[runs.length - 1];
  return (
    <tr>
      <th scope="row">{shape ? `GPU, ${shape}` : 'CPU'}</th>
      <td>{resolution}³</td>
      <td>{(solveMs / 1000).toFixed(2)} s</td>
      <td>{(nodesPerSecond / 1e6).toLocaleString('en', { maximumSignificantDigits: 3 })}</td>
    </tr>
  );
}

/** The longest run of each engine in a finished benchmark, and a button that copies all the figures. */
export function BenchmarkFigures({ id }: { id: string }): JSX.Element | null {
  const result = useSignal<BenchmarkResult>();
  const copied = useSignal(false);
  useEffect(() => void attempt(async () => (result.value = await benchmarkResult(id))), [id, result]);
  if (!result.value) return null;

  const { adapter, series } = result.value;
  const copy = async (): Promise<void> => {
    if (!isSecureContext) throw new Error('Copying needs https. Select the table and copy it instead.');
    await navigator.clipboard.writeText(JSON.stringify(result.value, undefined, 2));
    copied.value = true;
  };
  return (
    <>
      {Object.entries(METHODS).map(([method, words]) => (
        <table key={method} class="figures">
          <thead>
            <tr>
              <th scope="col">{words}</th>
              <th scope="col">Grid</th>
              <th scope="col">Time</th>
              <th scope="col">Speed</th>
            </tr>
          </thead>
          <tbody>
            {series
              .filter(({ update }) => update === method)
              .map((each) => (
                <Row key={each.shape ?? each.engine} series={each} />
              ))}
          </tbody>
        </table>
      ))}
      <p class="hint">
        Speed is in millions of grid points a second.
        {adapter && ` GPU: ${adapter.description}${adapter.software ? ', emulated in software' : ''}.`}
        {adapter && series.every(({ agrees }) => agrees) && ' The results agree.'}
      </p>
      <div class="buttons">
        <button onClick={() => void attempt(copy)}>Copy figures</button>
        <span class="hint" role="status">
          {copied.value && 'Copied'}
        </span>
      </div>
    </>
  );
}
