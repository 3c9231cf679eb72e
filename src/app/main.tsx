import { render } from 'preact';
import { App } from './components/app.tsx';
import { followJobs } from './state/jobs.ts';
import { attempt } from './state/notice.ts';
import { followStorage } from './state/storage.ts';
import { followTheme } from './state/theme.ts';
import { followUpdates } from './state/update.ts';

followTheme();
render(<App />, document.getElementById('app')!);
void attempt(followJobs);
void attempt(followStorage);
followUpdates();
