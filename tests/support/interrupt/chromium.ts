import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Readable, Writable } from 'node:stream';
import { chromium, type BrowserContext } from 'playwright-core';
import { CHROMIUM_FLAGS, requireBrowser, SWIFTSHADER_FLAGS } from '../browsers.ts';

export interface OwnChromium {
  context: BrowserContext;
  /** Sends SIGKILL to the browser and all its processes, and waits until it is gone. */
  kill(): Promise<void>;
}

/** Playwright's own launcher hides the process, and turns off the throttling of hidden tabs. */
function spawnChromium(profile: string, webgpu: boolean) {
  const flags = [
    ...CHROMIUM_FLAGS,
    ...(webgpu ? SWIFTSHADER_FLAGS : []),
    // The address bar's pop-ups are web pages, which take a third of the start's work.
    '--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup',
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

  return { child, exited, kill };
}

/** Starts Chromium as a child of this process, steered by Playwright. It starts sooner without WebGPU. */
export async function startChromium(profile: string, webgpu = true): Promise<OwnChromium> {
  const { child, exited, kill } = spawnChromium(profile, webgpu);
  try {
    const endpoint = await new Promise<string>((resolve, reject) => {
      let printed = '';
      child.stderr!.on('data', (text) => {
        const found = /listening on (ws:\S+)\s/.exec((printed += text));
        if (found) resolve(found[1]);
      });
      exited.then(() => reject(new Error(`Chromium did not start: ${printed}`)), reject);
    });
    const browser = await chromium.connectOverCDP(endpoint);
    return { context: browser.contexts()[0], kill };
  } catch (error) {
    await kill();
    throw error;
  }
}

/** Starts Chromium, steered by bare DevTools commands. Playwright would keep every page visible. */
export function startBareChromium(profile: string) {
  const { child, kill } = spawnChromium(profile, true);
  const [commands, answers] = child.stdio.slice(3) as [Writable, Readable];
  const waiting: ((answer: { result: never; error?: { message: string } }) => void)[] = [];
  let unread = '';
  child.stderr!.resume();
  answers.setEncoding('utf8').on('data', (text) => {
    const messages = (unread + text).split('\0');
    unread = messages.pop()!;
    for (const answer of messages.map((message) => JSON.parse(message))) waiting[answer.id]?.(answer);
  });
  function send<Result>(method: string, params: object, sessionId?: string) {
    return new Promise<Result>((resolve, reject) => {
      const count = waiting.push(({ result, error }) =>
        error ? reject(new Error(error.message)) : resolve(result),
      );
      commands.write(`${JSON.stringify({ id: count - 1, method, params, sessionId })}\0`);
    });
  }

  /** Opens a tab in front of the others. Returns a function that evaluates an expression in it. */
  async function openTab(url: string) {
    const { targetId } = await send<{ targetId: string }>('Target.createTarget', { url });
    const { sessionId } = await send<{ sessionId: string }>('Target.attachToTarget', {
      targetId,
      flatten: true,
    });
    return async (expression: string) => {
      const { result, exceptionDetails } = await send<{
        result: { value: unknown; description?: string };
        exceptionDetails?: object;
      }>('Runtime.evaluate', { expression, awaitPromise: true, returnByValue: true }, sessionId);
      if (exceptionDetails) throw new Error(result.description);
      return result.value;
    };
  }
  return { openTab, kill };
}
