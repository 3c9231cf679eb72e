// Drives the installed Firefox over WebDriver BiDi, for tests that need more than a page opened.
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { vi } from 'vitest';
import { WebSocket } from 'ws';
import { startFirefox, type Preferences } from './firefox.ts';
import { runFolder } from './run-folder.ts';

const PATIENCE = { timeout: 100_000, interval: 100 };

export interface FirefoxTab {
  /** The folder that downloads go to. */
  downloads: string;
  /** Uncaught errors so far. */
  errors: string[];
  goto: (url: string) => Promise<void>;
  /** The value of an expression, awaited. It must be fit for JSON. */
  evaluate: <T>(expression: string) => Promise<T>;
  /** Gives a file to the page's file input. */
  chooseFile: (path: string) => Promise<void>;
  /** Clicks the button with these words, once there is one. */
  press: (words: string) => Promise<void>;
}

/** Starts Firefox with one tab. `atEnd` takes the function that ends it. */
export async function openFirefox(
  atEnd: (close: () => Promise<void>) => void,
  preferences: Preferences = {},
): Promise<FirefoxTab> {
  const downloads = mkdtempSync(join(runFolder(), 'downloads-'));
  const saving = { 'browser.download.folderList': 2, 'browser.download.dir': downloads };
  const firefox = startFirefox(
    ['--remote-debugging-port', '0'],
    { ...saving, ...preferences },
    console.error,
  );
  atEnd(firefox.kill);
  const address = await vi.waitUntil(() => /listening on (ws:\S+)\s/.exec(firefox.log())?.[1], PATIENCE);
  const socket = new WebSocket(`${address}/session`);
  await once(socket, 'open');

  const errors: string[] = [];
  const calls: Call[] = [];
  socket.on('message', (text: Buffer) => {
    const { id, type, result, message, params } = JSON.parse(String(text));
    if (type === 'success') calls[id].resolve(result as never);
    else if (type === 'error') calls[id].reject(new Error(message));
    else if (params.type === 'javascript' && params.level === 'error') errors.push(params.text);
  });
  socket.on('error', () => socket.terminate());
  socket.on('close', () => calls.forEach(({ reject }) => reject(new Error('Firefox has gone.'))));
  const send = <T>(method: string, params: object) =>
    new Promise<T>((resolve, reject) => {
      const id = calls.push({ resolve, reject }) - 1;
      socket.send(JSON.stringify({ id, method, params }));
    });

  await send('session.new', { capabilities: {} });
  await send('session.subscribe', { events: ['log.entryAdded'] });
  const { context } = await send<{ context: string }>('browsingContext.create', { type: 'tab' });

  async function remoteValue(expression: string) {
    const parameters = { expression, target: { context }, awaitPromise: true, userActivation: true };
    const { result, exceptionDetails } = await send<Evaluated>('script.evaluate', parameters);
    if (exceptionDetails) throw new Error(exceptionDetails.text);
    return result;
  }
  const evaluate = async <T>(expression: string): Promise<T> =>
    JSON.parse((await remoteValue(`(async () => JSON.stringify((await (${expression})) ?? null))()`)).value);

  return {
    downloads,
    errors,
    evaluate,
    goto: (url) => send('browsingContext.navigate', { context, url, wait: 'complete' }),
    async chooseFile(path) {
      const input = `document.querySelector('input[type=file]')`;
      const sharedId = await vi.waitUntil(async () => (await remoteValue(input)).sharedId, PATIENCE);
      await send('input.setFiles', { context, element: { sharedId }, files: [path] });
    },
    async press(words) {
      const button = `[...document.querySelectorAll('button')].find((each) => each.innerText === ${JSON.stringify(words)})`;
      await vi.waitUntil(() => evaluate(`((button) => (button?.click(), !!button))(${button})`), PATIENCE);
    },
  };
}

interface Call {
  resolve: (result: never) => void;
  reject: (error: Error) => void;
}

interface Evaluated {
  result: { value: string; sharedId?: string };
  exceptionDetails?: { text: string };
}
