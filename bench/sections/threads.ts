import { ISOLATION } from '../../tests/support/static-server.ts';
import { onBenchPage } from '../support/chromium.ts';
import { printTable, timing, type Row } from '../support/report.ts';
import { loadScan } from '../support/scans.ts';
import type { Settings } from '../support/settings.ts';

const SETUPS = {
  'One thread': { count: 1, headers: {} },
  'Two, no shared memory': { count: 2, headers: {} },
  'Two, shared memory': { count: 2, headers: ISOLATION },
};

/** The CPU engine on one thread and on two, on the first two scans. */
export async function threads({ scans, updates, resolution, runs }: Settings): Promise<void> {
  const rows = new Map<string, Row>();
  for (const [setup, { count, headers }] of Object.entries(SETUPS)) {
    await onBenchPage(async (call) => {
      await call('startService', 'cpu', 'worker.js', count);
      for (const name of scans.slice(0, 2)) {
        await loadScan(name);
        for (const update of [...updates, 'exact' as const]) {
          const seconds: number[] = [];
          for (let run = 0; run < runs; run++)
            seconds.push((await call('timeJob', name, { resolution, update })).seconds);
          const job = `${name}, \`${update}\``;
          rows.set(job, { Job: job, ...rows.get(job), [setup]: timing(seconds) });
        }
      }
    }, headers);
  }
  printTable([...rows.values()]);
}
