import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chromium, type BrowserContext } from 'playwright-core';
import { CHROMIUM_FLAGS, requireBrowser, SWIFTSHADER_FLAGS } from '../browsers.ts';

export interface OwnChromium {
  context: BrowserContext;
  /** Sends SIGKILL to the browser and all its processes, and waits until it is gone. */
  kill(): Promise<void>;
}

/**
 * Starts Chromium as a child of this process. Playwright's own launcher hides the process, turns off the
 * throttling of hidden tabs and makes every page believe that it is visible.
 */
export async function startChromium(profile: string): Promise<OwnChromium> {
  const flags = [
    ...CHROMIUM_FLAGS,
    ...SWIFTSHADER_FLAGS,
    '--headless',
    '--no-sandbox',
    '--no-first-run',
    '--disable-dev-shm-usage',
    '--disable-extensions',
    '--password-store=basic',
    '--remote-debugging-port=0',
    // Chromium quits when this pipe closes, so it never outlives this process.
    '--remote-debugging-pipe',
    `--user-data-dir=${profile}`,
  ];
  // Detached, it leads a process group that holds its own children and nothing else.
  const child = spawn(requireBrowser('chromium'), [...flags, 'about:blank'], {
    detached: true,
    stdio: ['ignore', 'ignore', 'pipe', 'pipe', 'pipe'],
  });
  const exited = once(child, 'exit');
  async function kill() {
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid!, 'SIGKILL');
    await exited;
  }

  try {
    const endpoint = await new Promise<string>((resolve, reject) => {
      let printed = '';
      child.stderr!.on('data', (text) => {
        const found = /listening on (ws:\S+)\s/.exec((printed += text));
        if (found) resolve(found[1]);
      });
      exited.then(() => reject(new Error(`Chromium did not start: ${printed}`)), reject);
    });
    const browser = await chromium.connectOverCDP(endpoint, { noDefaults: true });
    return { context: browser.contexts()[0], kill };
  } catch (error) {
    await kill();
    throw error;
  }
}
