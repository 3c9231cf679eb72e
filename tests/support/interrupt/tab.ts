import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'playwright-core';
import type { JobInfo } from '../../../src/index.ts';
import type { Site } from '../app.ts';
import type { Actions, Report } from './page.ts';

/** Milliseconds after which a wait counts as a hang. */
const PATIENCE = 45_000;

/** Rejects if a promise hangs. */
export async function inTime<T>(what: string, promise: Promise<T>): Promise<T> {
  const over = new AbortController();
  const hang = sleep(PATIENCE, undefined, over).then(() => Promise.reject(new Error(`${what} hangs.`)));
  return Promise.race([promise, hang]).finally(() => over.abort());
}

/** A tab with the page of the interruption tests, and all that it has reported. */
export class Tab {
  readonly page: Page;
  readonly reports: Report[] = [];
  readonly errors: Error[] = [];
  readonly #site: Site;

  constructor(page: Page, site: Site) {
    this.page = page;
    this.#site = site;
    page.on(
      'console',
      (message) => message.type() === 'debug' && this.reports.push(JSON.parse(message.text())),
    );
    page.on('pageerror', (error) => this.errors.push(error));
  }

  /** Loads or reloads the page, and starts its service, with write-spy.ts in the worker if `spied`. */
  async load(spied: boolean) {
    const url = `${this.#site.url}jobs.html`;
    await (this.page.url() === url ? this.page.reload() : this.page.goto(url));
    await this.call('start', spied);
    return this;
  }

  /** Calls one of the page's actions. */
  call<Name extends keyof Actions>(name: Name, ...args: Parameters<Actions[Name]>) {
    return inTime(`${name}()`, this.callUntimed(name, ...args));
  }

  callUntimed<Name extends keyof Actions>(name: Name, ...args: Parameters<Actions[Name]>) {
    return this.page.evaluate<Awaited<ReturnType<Actions[Name]>>>(
      `actions.${name}(...${JSON.stringify(args)})`,
    );
  }

  /** Each state of a job that `watch` has given; undefined where the list lacked it. */
  history(id: string): (JobInfo | undefined)[] {
    return this.reports.flatMap((news) =>
      news.type === 'jobs' ? [news.jobs.find((job) => job.id === id)] : [],
    );
  }

  latest(id: string): JobInfo | undefined {
    return this.reports.findLast((news) => news.type === 'jobs')?.jobs.find((job) => job.id === id);
  }

  count(type: Report['type']): number {
    return this.reports.filter((news) => news.type === type).length;
  }

  async until(what: string, holds: () => unknown) {
    for (const start = Date.now(); !holds(); await sleep(2)) {
      if (Date.now() <= start + PATIENCE) continue;
      const last = JSON.stringify(this.reports.findLast(({ type }) => type === 'jobs'));
      throw new Error(`Waited in vain for ${what}. Last seen: ${last}`);
    }
  }

  /** Waits until `watch` shows the job like this. */
  async when(id: string, holds: (info: JobInfo) => boolean): Promise<JobInfo> {
    await this.until(String(holds), () => this.latest(id) && holds(this.latest(id)!));
    return this.latest(id)!;
  }
}
