import type { JSX } from 'preact';
import { startBenchmark } from '../queue/jobs.ts';
import { attempt } from '../shell/notice.ts';
import { DEVICE_HASH } from './page.ts';

/** The ways to the device's page. */
export function DeviceOffer(): JSX.Element {
  const benchmark = (): void => {
    location.hash = DEVICE_HASH;
    void attempt(startBenchmark);
  };
  return (
    <section class="device-offer" aria-labelledby="device-offer">
      <h2 id="device-offer">This device</h2>
      <p class="hint">See whether its graphics card gives right answers, and how fast it is.</p>
      <div class="buttons">
        <a href={DEVICE_HASH}>Check this device</a>
        <button onClick={benchmark}>Run benchmark</button>
      </div>
    </section>
  );
}
