import { cp, mkdtemp, readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import axe from 'axe-core';
import type { Locator, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import type { JobInfo } from '../../src/core/job/job.ts';
import type { WorkerEvent } from '../../src/core/job/protocol.ts';
import { buildApp, launchChromium, type LaunchOptions } from './app.ts';
import { runFolder } from './run-folder.ts';
import { staticFiles } from './static-server.ts';

/** The header that docs/app.md advises for the workers' scripts. */
const WORKER_POLICY = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; connect-src http: https:";

const SUB_PATH = '/tools/isofront/';

export interface AppHost {
  url: string;
  /** A copy of the built app, which the test may change. */
  folder: string;
  /** The files asked for so far, relative to `url`. */
  requests: string[];
  close: () => Promise<void>;
}

/** Takes what is to be done when the app is no longer needed. */
type AtEnd = (close: () => Promise<void>) => void;

/** Serves the built app under a sub-path, until the test ends. Only the service worker can keep its files. */
export async function hostApp(atEnd: AtEnd = onTestFinished): Promise<AppHost> {
  const folder = await mkdtemp(join(runFolder(), 'host-'));
  await cp(await buildApp(), folder, { recursive: true });
  const requests: string[] = [];
  const server = createServer((request, response) => {
    if (!request.url?.startsWith(SUB_PATH)) return void response.writeHead(404).end();
    requests.push(request.url.slice(SUB_PATH.length));
    request.url = request.url.slice(SUB_PATH.length - 1);
    response.setHeader('Cache-Control', 'no-store');
    if (request.url.startsWith('/assets/')) response.setHeader('Content-Security-Policy', WORKER_POLICY);
    staticFiles(folder)(request, response);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const close = (): Promise<void> =>
    new Promise((resolve) => {
      server.close(() => resolve());
      server.closeAllConnections();
    });
  atEnd(close);
  const { port } = server.address() as AddressInfo;
  return { url: `http://127.0.0.1:${port}${SUB_PATH}`, folder, requests, close };
}

/**
 * Opens the built app in a new browser. An uncaught error, a breach of the page's policy, or a request
 * outside the app's folder and `mayRequest` fails the test.
 */
export async function openApp(
  query: string,
  options: LaunchOptions & { host?: AppHost; mayRequest?: string[] } = {},
  atEnd: AtEnd = onTestFinished,
): Promise<Page> {
  const { host = await hostApp(atEnd), mayRequest = [], ...launch } = options;
  const context = await launchChromium({ viewport: { width: 860, height: 560 }, ...launch });
  const faults: string[] = [];
  atEnd(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  context.setDefaultTimeout(100_000);
  const ownBlob = `blob:${new URL(host.url).origin}/`;
  context.on('request', (request) => {
    if (![host.url, ownBlob, ...mayRequest].some((start) => request.url().startsWith(start)))
      faults.push(request.url());
  });
  context.on('weberror', (error) => faults.push(error.error().message));
  await context.addInitScript(() =>
    addEventListener('securitypolicyviolation', ({ effectiveDirective, blockedURI }) =>
      reportError(new Error(`${effectiveDirective} blocked ${blockedURI}`)),
    ),
  );
  const page = await context.newPage();
  await page.goto(host.url + query);
  return page;
}

/** Opens the app once for all the tests of a file or suite, and gives the page to `prepare`. */
export function shareApp(
  query: string,
  options: LaunchOptions,
  prepare: (page: Page) => Promise<void>,
): void {
  const closers: (() => Promise<void>)[] = [];
  beforeAll(async () => prepare(await openApp(query, options, (close) => void closers.push(close))));
  afterAll(() => Promise.all(closers.map((close) => close())));
}

/** The serious and critical findings of axe on the page as it stands. */
export async function axeFindings(page: Page): Promise<string[]> {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(`${axe.source};undefined`);
  // The page's policy lets axe fetch no style sheet.
  const { violations } = await page.evaluate<axe.AxeResults>(
    "axe.run({ preload: false, resultTypes: ['violations'] })",
  );
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`));
}

/** Types a length into a box under the picture. */
export async function typeLength(page: Page, name: string, length: number | ''): Promise<void> {
  const box = page.getByRole('spinbutton', { name });
  await box.fill(String(length));
  await box.press('Enter');
}

/** Picks a place by some action, and returns the figures that the page then shows. */
export async function readPlace(
  page: Page,
  pick: () => Promise<void>,
): Promise<{ distance: number; position: number[] }> {
  await page.locator('canvas').press('Escape');
  await page.locator('.reading').waitFor({ state: 'detached' });
  await pick();
  await page.locator('.reading').waitFor();
  const [distance, ...position] = (await page.locator('.reading dd').allInnerTexts()).map(parseFloat);
  return { distance, position };
}

/** A job's row in the list. */
export function jobRow(page: Page, name: string): Locator {
  return page.getByRole('listitem', { name, exact: true });
}

export function reaches(row: Locator, state: JobInfo['state']): Promise<void> {
  return row.and(row.page().locator(`[data-state=${state}]`)).waitFor();
}

/** Runs in a worker. Once a job is under way, the CPU engine rests for a tenth of a second after each time slice. */
function crawl(): void {
  let isUnderWay = false;
  const report = self.postMessage.bind(self) as (...args: unknown[]) => void;
  self.postMessage = (message: { event?: WorkerEvent }, ...rest: unknown[]) => {
    const { event } = message;
    if (event?.type === 'progress') isUnderWay = event.job.phase === 'update' && event.job.fraction > 0.02;
    report(message, ...rest);
  };
  const { postMessage } = MessagePort.prototype;
  MessagePort.prototype.postMessage = function (this: MessagePort, ...args: [unknown]) {
    if (isUnderWay && args[0] === undefined) setTimeout(() => postMessage.apply(this, args), 100);
    else postMessage.apply(this, args);
  };
}

/**
 * Starts a job of many seconds on any machine, for the test to stop, and waits until it is being solved.
 * Any tab may take the job, so all are slow until they reload.
 */
export async function startLongJob(page: Page): Promise<Locator> {
  for (const tab of page
    .context()
    .pages()
    .filter((each) => each.url() === page.url()))
    await (tab.workers()[0] ?? (await tab.waitForEvent('worker'))).evaluate(crawl);
  await chooseFile(page, { name: 'long.xyz', text: '0 0 0\n10 10 10\n' });
  await startAt(page, 512);
  const row = jobRow(page, 'long.xyz');
  await row.getByText('Measuring distances').waitFor();
  return row;
}

export function press(within: Page | Locator, name: string): Promise<void> {
  return within.getByRole('button', { name, exact: true }).click();
}

/** Picks a file by path, or files by content, as a user would. */
export async function chooseFile(
  page: Page,
  ...files: [string] | { name: string; text: string }[]
): Promise<void> {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press(page, 'Choose a file')]);
  const [first] = files;
  const texts = files as { name: string; text: string }[];
  await chooser.setFiles(
    typeof first === 'string'
      ? first
      : texts.map(({ name, text }) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(text) })),
  );
}

export async function startAt(page: Page, resolution: number): Promise<void> {
  await page.getByLabel('Resolution').selectOption(String(resolution));
  await press(page, 'Start');
}

/** A pixel of the picture. `x` and `y` run from 0 to 1, rightwards and downwards. */
export interface Pixel {
  x: number;
  y: number;
  r: number;
  g: number;
  b: number;
}

/** Waits for the final picture and returns what is drawn in it, from a screenshot, and the share it covers. */
export async function finalPicture(page: Page): Promise<{ pixels: Pixel[]; cover: number }> {
  await page.locator('[data-picture=final]').waitFor();
  const style = 'canvas { background: #f0f; outline: 0 !important } .stage > :not(canvas) { opacity: 0 }';
  // The screenshot's own `style` option adds an inline sheet, which the page's policy refuses.
  await page.evaluate(
    async (text) => void document.adoptedStyleSheets.push(await new CSSStyleSheet().replace(text)),
    style,
  );
  const png = await page.locator('canvas').screenshot();
  await page.evaluate(() => void document.adoptedStyleSheets.pop());
  const all = await pixelsOf(page, png);
  const pixels = all.filter(({ r, g, b }) => Math.min(r, b) - g < 150);
  return { pixels, cover: pixels.length / all.length };
}

/** Every fourth pixel of every fourth row of a PNG. */
export async function pixelsOf(page: Page, png: Buffer): Promise<Pixel[]> {
  const { width, height, packed } = await page.evaluate(async (base64) => {
    const image = await createImageBitmap(
      new Blob([Uint8Array.from(atob(base64), (char) => char.charCodeAt(0))]),
    );
    const context = new OffscreenCanvas(image.width >> 2, image.height >> 2).getContext('2d')!;
    const { width, height } = context.canvas;
    context.imageSmoothingEnabled = false;
    context.drawImage(image, 0, 0, width, height);
    // Text crosses to Node many times faster than a list of numbers.
    return { width, height, packed: context.getImageData(0, 0, width, height).data.join() };
  }, png.toString('base64'));
  const bytes = packed.split(',').map(Number);
  return Array.from({ length: width * height }, (_, at) => {
    const [r, g, b] = bytes.slice(4 * at, 4 * at + 3);
    return { x: (at % width) / width, y: Math.floor(at / width) / height, r, g, b };
  });
}

/** The pixels of the final picture that have the colour which the legend gives to the clearance. */
export async function markedPixels(page: Page): Promise<Pixel[]> {
  const color = await page.locator('.ramp div').evaluate((part) => getComputedStyle(part).backgroundColor);
  const [red, green, blue] = color.match(/\d+/g)!.map(Number);
  return (await finalPicture(page)).pixels.filter(
    ({ r, g, b }) => Math.hypot(r - red, g - green, b - blue) < 30,
  );
}

/** The mean place of some pixels. */
export function centreOf(pixels: Pixel[]): { x: number; y: number } {
  const mean = (key: 'x' | 'y'): number => pixels.reduce((sum, pixel) => sum + pixel[key], 0) / pixels.length;
  return { x: mean('x'), y: mean('y') };
}

/** Presses a button and reads the file that it saves. */
export async function download(
  within: Page | Locator,
  button: string,
): Promise<{ name: string; bytes: Buffer }> {
  const page = 'page' in within ? within.page() : within;
  const [saved] = await Promise.all([page.waitForEvent('download'), press(within, button)]);
  return { name: saved.suggestedFilename(), bytes: await readFile(await saved.path()) };
}

/** A downloaded field. */
export interface Nrrd {
  name: string;
  size: number[];
  origin: number[];
  spacing: number;
  values: Float32Array;
  /** The value at the node nearest to a place. */
  near: (place: number[]) => number;
}

/** Presses the only download button and reads the file. */
export async function downloadNrrd(page: Page): Promise<Nrrd> {
  const { name, bytes } = await download(page, 'Download NRRD');
  return parseNrrd(name, bytes);
}

export function parseNrrd(name: string, file: Buffer): Nrrd {
  const end = file.indexOf('\n\n') + 2;
  const header = file.toString('utf8', 0, end);
  expect(header).toMatch(/^NRRD000\d\n/);
  const numbers = (field: string): number[] =>
    new RegExp(`^${field}: (.*)`, 'm')
      .exec(header)![1]
      .match(/[-+.e\d]+/g)!
      .map(Number);
  const body = /^encoding: gz/m.test(header) ? gunzipSync(file.subarray(end)) : file.subarray(end);
  const values = new Float32Array(new Uint8Array(body).buffer);
  const [size, origin, [spacing]] = ['sizes', 'space origin', 'space directions'].map(numbers);
  expect(values.length).toBe(size[0] * size[1] * size[2]);
  const near = (place: number[]): number => {
    const [i, j, k] = place.map((part, axis) => Math.round((part - origin[axis]) / spacing));
    return values[i + size[0] * (j + size[1] * k)];
  };
  return { name, size, origin, spacing, values, near };
}
