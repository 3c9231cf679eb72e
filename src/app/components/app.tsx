import type { JSX } from 'preact';
import icon from '../icon.svg?no-inline';
import { onDevicePage } from '../state/page.ts';
import { switchTheme, theme } from '../state/theme.ts';
import { offlineReady } from '../state/update.ts';
import { DeviceOffer } from './device-offer.tsx';
import { DevicePage } from './device-page.tsx';
import { DropOverlay } from './drop-overlay.tsx';
import { IconButton } from './icon.tsx';
import { JobList } from './job-list.tsx';
import { NewJob } from './new-job.tsx';
import { Notice } from './notice.tsx';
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
      {onDevicePage.value && <DevicePage />}
      {/* Hidden, not removed: the canvas belongs to the worker. */}
      <main hidden={onDevicePage.value}>
        <div class="panel">
          {!onDevicePage.value && <Notice />}
          <UpdateOffer />
          <NewJob />
          <JobList />
          <DeviceOffer />
        </div>
        <Stage />
      </main>
      <DropOverlay />
    </>
  );
}
