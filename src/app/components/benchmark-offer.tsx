import type { JSX } from 'preact';
import { startBenchmark } from '../state/jobs.ts';
import { attempt } from '../state/notice.ts';
import { askToPersist } from '../state/storage.ts';

export function BenchmarkOffer(): JSX.Element {
  const start = (): void => {
    void askToPersist();
    void attempt(startBenchmark);
  };
  return (
    <section class="benchmark-offer" aria-labelledby="device">
      <h2 id="device">This device</h2>
      <p class="hint">Compare its graphics card with its processor. It takes less than a minute.</p>
      <button onClick={start}>Run benchmark</button>
    </section>
  );
}
