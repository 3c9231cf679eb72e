import type { DeviceVerdict } from '../../src/core/device/verdict.ts';
import { openDB } from 'idb';
import { onTestFinished } from 'vitest';
import { createService, type Job, type JobInfo, type ServiceOptions } from '../../src/index.ts';

export function freshDatabase(): string {
  return `test-${crypto.randomUUID()}`;
}

/** A service on WebGPU with a database of its own, closed when the test ends. It runs the known-answer tests. */
export async function openUntestedService(options: ServiceOptions = {}) {
  const service = await createService({ database: freshDatabase(), engine: 'webgpu', ...options });
  onTestFinished(() => service.close());
  return service;
}

/** Gives a database the good verdicts that earlier tests came to, and takes its own for later ones. */
async function shareVerdicts(database: string) {
  const known = JSON.parse(localStorage.getItem('verdicts') ?? '{}') as Record<string, DeviceVerdict>;
  const db = await openDB(database);
  if (db.objectStoreNames.contains('devices')) {
    for (const key of (await db.getAllKeys('devices')) as string[]) {
      const verdict = (await db.get('devices', key)) as DeviceVerdict;
      if (verdict.coherent && verdict.scansRight && verdict.solvesRight) known[key] = verdict;
    }
    for (const [key, verdict] of Object.entries(known))
      if (!(await db.getKey('devices', key))) await db.put('devices', verdict, key);
  }
  db.close();
  localStorage.setItem('verdicts', JSON.stringify(known));
}

/** The same for a browser that has judged its adapter before, which spares seconds on a software one. */
export async function openService({ database = freshDatabase(), ...options }: ServiceOptions = {}) {
  const service = await openUntestedService({ database, ...options });
  if (service.inMemory || options.engine === 'cpu') return service;
  await shareVerdicts(database);
  // The test may have left the database in any state.
  onTestFinished(() => shareVerdicts(database).catch(() => undefined));
  return service;
}

/** The real worker, after `faults` have been planted in its globals: see faulty-worker.ts. */
export function faultyWorker(faults: Record<string, string | number>): URL {
  const url = new URL('/tests/support/faulty-worker.ts', location.href);
  url.hash = JSON.stringify(faults);
  return url;
}

/** Hears what a worker does that has the fault `spy: name`, planted before any other. */
export function openSpy() {
  const channel = new BroadcastChannel(crypto.randomUUID());
  onTestFinished(() => channel.close());
  const heard: string[] = [];
  channel.addEventListener('message', ({ data }: MessageEvent<string>) => heard.push(data));
  const count = (news: string) => heard.filter((each) => each === news).length;
  return {
    name: channel.name,
    heard,
    count,
    /** Resolves once this has been heard so many times in all. */
    until: (news: string, times = 1) =>
      new Promise<void>((resolve) => {
        const check = () => void (count(news) >= times && resolve());
        channel.addEventListener('message', check);
        check();
      }),
    /** Ends the faults `holdInput`, `holdHelpers` and `holdDecoding`. */
    release: () => channel.postMessage('release'),
  };
}

/** The job's first state that passes a test. */
export function infoWhen(job: Job<unknown>, holds: (info: JobInfo) => boolean): Promise<JobInfo> {
  return new Promise((resolve) => {
    const stop = job.watch((info) => {
      if (!holds(info)) return;
      stop();
      resolve(info);
    });
  });
}

/** Reads and changes a service's database behind its back. */
export async function openRaw(database: string) {
  const db = await openDB(database);
  onTestFinished(() => db.close());
  const keys = async (id: string, part?: string) =>
    ((await db.getAllKeys('chunks')) as [string, string][]).filter(
      (key) => key[0] === id && (part ?? key[1]) === key[1],
    );
  return { db, keys };
}
