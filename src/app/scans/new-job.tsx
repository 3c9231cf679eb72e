import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { draft, openFiles, startSample, type Draft } from './draft.ts';
import { AddressForm } from './address-form.tsx';
import { CloudFacts } from './cloud-facts.tsx';
import { ColumnsForm } from './columns-form.tsx';
import { JobForm } from './job-form.tsx';
import { VolumeForm } from './volume-form.tsx';

/** Where a scan is picked, described and started. */
export function NewJob(): JSX.Element {
  const picker = useRef<HTMLInputElement>(null);
  const onPick = ({ currentTarget: input }: { currentTarget: HTMLInputElement }): void => {
    if (input.files?.length) void openFiles([...input.files]);
    // Otherwise picking the same file again would change nothing.
    input.value = '';
  };
  return (
    <section aria-labelledby="new-job">
      <h2 id="new-job">Scan</h2>
      <div class="drop-zone">
        <p>
          <strong>Drop a scan here</strong>
          <span class="hint">LAS, LAZ, E57, PLY, PCD, PTX, OBJ, text or a zip of them</span>
          <span class="hint">For travel times: speeds as NRRD or NPY</span>
        </p>
        <input ref={picker} type="file" multiple hidden onChange={onPick} />
        <div class="buttons">
          <button
            class={draft.value?.step === 'ready' || draft.value?.step === 'volume' ? '' : 'primary'}
            onClick={() => picker.current?.click()}
          >
            Choose a file
          </button>
          <button
            aria-describedby="sample-hint"
            onClick={() => draft.value?.step === 'busy' || void startSample()}
          >
            Try a sample
          </button>
        </div>
        <p id="sample-hint" class="hint">
          The sample is a synthetic scan of a quay.
        </p>
      </div>
      <AddressForm />
      <div aria-live="polite">{draft.value && <DraftCard current={draft.value} />}</div>
    </section>
  );
}

function DraftCard({ current }: { current: Draft }): JSX.Element {
  return (
    <div class="card draft">
      <h3>{current.name}</h3>
      {current.step === 'busy' && (
        <>
          <p class="hint">{current.doing}</p>
          <progress aria-label={current.doing} />
        </>
      )}
      {current.step === 'refused' && (
        <p class="message error" role="alert">
          {current.message}
        </p>
      )}
      {current.step === 'refused' && current.tables && <ColumnsForm files={current.tables} open />}
      {current.step === 'volume' && <VolumeForm file={current.file} facts={current.facts} />}
      {current.step === 'ready' && (
        <>
          {current.info && <CloudFacts info={current.info} />}
          {current.tables && <ColumnsForm files={current.tables} open={false} />}
          <JobForm name={current.name} points={current.points} info={current.info} />
        </>
      )}
    </div>
  );
}
