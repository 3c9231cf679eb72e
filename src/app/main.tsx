import { render } from 'preact';
import { App } from './shell/app.tsx';
import { followJobs } from './queue/jobs.ts';
import { attempt } from './shell/notice.ts';
import { followStorage } from './queue/storage.ts';
import { followTheme } from './shell/theme.ts';
import { followUpdates } from './shell/update.ts';

followTheme();
render(<App />, document.getElementById('app')!);
void attempt(followJobs);
void attempt(followStorage);
followUpdates();
