import type { JSX } from 'preact';
import icon from '../icon.svg?no-inline';
import { notice } from '../state/notice.ts';
import { switchTheme, theme } from '../state/theme.ts';
import { offlineReady } from '../state/update.ts';
import { BenchmarkOffer } from './benchmark-offer.tsx';
import { DropOverlay } from './drop-overlay.tsx';
import { IconButton } from './icon.tsx';
import { JobList } from './job-list.tsx';
import { NewJob } from './new-job.tsx';
import { Stage } from './stage.tsx';
import { UpdateOffer } from './update-offer.tsx';

export function App(): JSX.Element {
  return (
    <>
      <header class="masthead">
        <img src={icon} alt="" width={28} height={28} />
        <h1>isofront</h1>
        <p>{offlineReady.value && <span>Works offline · </span>}Your files stay on this device</p>
        <IconButton
          icon={theme.value === 'dark' ? 'sun' : 'moon'}
          label={theme.value === 'dark' ? 'Switch to light theme' : 'Switch to dark theme'}
          onClick={switchTheme}
        />
      </header>
      <main>
        <div class="panel">
          {notice.value && (
            <div class="message error notice" role="alert">
              <p>{notice.value}</p>
              <button onClick={() => (notice.value = undefined)}>Dismiss</button>
            </div>
          )}
          <UpdateOffer />
          <NewJob />
          <JobList />
          <BenchmarkOffer />
        </div>
        <Stage />
      </main>
      <DropOverlay />
    </>
  );
}
