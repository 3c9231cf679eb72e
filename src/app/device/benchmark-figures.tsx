import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import type { BenchmarkResult } from '../../index.ts';
import { attempt } from '../shell/notice.ts';
import { METHODS } from '../shell/wording.ts';
import { Figures } from './figures.tsx';
import { useResult } from '../queue/use-result.ts';

type Series = BenchmarkResult['series'][number];

const rounded = (figure: number): string => figure.toLocaleString('en', { maximumSignificantDigits: 3 });

function rowOf({ shape, runs }: Series): string[] {
  const { resolution, solveMs, nodesPerSecond } = runs[runs.length - 1];
  return [
    shape ? `GPU, ${shape}` : 'CPU',
    `${resolution}³`,
    `${(solveMs / 1000).toFixed(2)} s`,
    rounded(nodesPerSecond / 1e6),
  ];
}

function ScanFigures({ scan }: { scan: NonNullable<BenchmarkResult['scan']> }): JSX.Element {
  const times = [
    ['Copy only', scan.copyMs],
    ['Single pass', scan.decoupledMs],
    ['Reduce, then scan', scan.reduceThenScanMs],
  ] as const;
  return (
    <>
      <Figures
        columns={['Running sums', 'Time', '× copy']}
        rows={times.map(([name, ms]) => [name, `${rounded(ms)} ms`, rounded(ms / scan.copyMs)])}
      />
      <p class="hint">
        Of {scan.words.toLocaleString('en')} numbers, on the graphics card. The sums were{' '}
        {scan.exact ? 'right' : 'wrong'}.
      </p>
    </>
  );
}

/** The longest run of each engine in a finished benchmark, and a button that copies all the figures. */
export function BenchmarkFigures({ id }: { id: string }): JSX.Element | null {
  const result = useResult<BenchmarkResult>(id);
  const copied = useSignal(false);
  if (!result) return null;

  const { adapter, series, scan } = result;
  const copy = async (): Promise<void> => {
    if (!isSecureContext) throw new Error('Copying needs https. Select the table and copy it instead.');
    await navigator.clipboard.writeText(JSON.stringify(result, undefined, 2));
    copied.value = true;
  };
  return (
    <>
      {[...new Set(series.map(({ update }) => update))].map((method) => (
        <Figures
          key={method}
          columns={[METHODS[method], 'Grid', 'Time', 'Speed']}
          rows={series.filter(({ update }) => update === method).map(rowOf)}
        />
      ))}
      <p class="hint">
        Speed is in millions of grid points a second.
        {adapter && ` GPU: ${adapter.description}${adapter.software ? ', emulated in software' : ''}.`}
        {adapter && series.every(({ agrees }) => agrees) && ' The results agree.'}
      </p>
      {scan && <ScanFigures scan={scan} />}
      <div class="buttons">
        <button onClick={() => void attempt(copy)}>Copy figures</button>
        <span class="hint" role="status">
          {copied.value && 'Copied'}
        </span>
      </div>
    </>
  );
}
