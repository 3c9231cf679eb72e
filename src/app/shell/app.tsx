import type { JSX } from 'preact';
import icon from '../icon.svg?no-inline';
import { onDevicePage } from '../device/page.ts';
import { switchTheme, theme } from './theme.ts';
import { offlineReady } from './update.ts';
import { DeviceOffer } from '../device/device-offer.tsx';
import { DevicePage } from '../device/device-page.tsx';
import { DropOverlay } from '../scans/drop-overlay.tsx';
import { IconButton } from '../controls/icon.tsx';
import { JobList } from '../queue/job-list.tsx';
import { NewJob } from '../scans/new-job.tsx';
import { Notice } from './notice-bar.tsx';
import { Stage } from '../picture/stage.tsx';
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
