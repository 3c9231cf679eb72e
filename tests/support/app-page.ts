import { cp, mkdtemp, readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import type { Locator, Page } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import type { JobInfo } from '../../src/core/job.ts';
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

/** Serves the built app under a sub-path, until the test ends. Only the service worker can keep its files. */
export async function hostApp(): Promise<AppHost> {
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
  onTestFinished(close);
  const { port } = server.address() as AddressInfo;
  return { url: `http://127.0.0.1:${port}${SUB_PATH}`, folder, requests, close };
}

/**
 * Opens the built app in a new browser. An uncaught error, a breach of the page's policy, or a request
 * outside the app's folder fails the test.
 */
export async function openApp(
  query: string,
  options: LaunchOptions & { host?: AppHost } = {},
): Promise<Page> {
  const { host = await hostApp(), ...launch } = options;
  const context = await launchChromium({ viewport: { width: 1000, height: 680 }, ...launch });
  const faults: string[] = [];
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  context.setDefaultTimeout(100_000);
  const ownBlob = `blob:${new URL(host.url).origin}/`;
  context.on('request', (request) => {
    if (![host.url, ownBlob].some((start) => request.url().startsWith(start))) faults.push(request.url());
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

/** A job's row in the list. */
export function jobRow(page: Page, name: string): Locator {
  return page.getByRole('listitem', { name, exact: true });
}

export function reaches(row: Locator, state: JobInfo['state']): Promise<void> {
  return row.and(row.page().locator(`[data-state=${state}]`)).waitFor();
}

/** Starts a job of many seconds, for the test to stop, and waits until it is being solved. */
export async function startLongJob(page: Page): Promise<Locator> {
  await chooseFile(page, { name: 'long.xyz', text: '0 0 0\n10 10 10\n' });
  await startAt(page, 384);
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
  const style = 'canvas { background: #f0f; outline: 0 !important } .caption { display: none !important }';
  // The screenshot's own `style` option adds an inline sheet, which the page's policy refuses.
  await page.evaluate(
    async (text) => void document.adoptedStyleSheets.push(await new CSSStyleSheet().replace(text)),
    style,
  );
  const png = await page.locator('canvas').screenshot();
  await page.evaluate(() => void document.adoptedStyleSheets.pop());
  const { width, height, bytes } = await page.evaluate(async (base64) => {
    const image = await createImageBitmap(
      new Blob([Uint8Array.from(atob(base64), (char) => char.charCodeAt(0))]),
    );
    const context = new OffscreenCanvas(image.width >> 2, image.height >> 2).getContext('2d')!;
    const { width, height } = context.canvas;
    context.imageSmoothingEnabled = false;
    context.drawImage(image, 0, 0, width, height);
    return { width, height, bytes: [...context.getImageData(0, 0, width, height).data] };
  }, png.toString('base64'));
  const pixels: Pixel[] = [];
  for (let at = 0; at < width * height; at++) {
    const [r, g, b] = bytes.slice(4 * at, 4 * at + 3);
    if (Math.min(r, b) - g < 100)
      pixels.push({ x: (at % width) / width, y: Math.floor(at / width) / height, r, g, b });
  }
  return { pixels, cover: pixels.length / (width * height) };
}

/** The mean place of some pixels. */
export function centreOf(pixels: Pixel[]): { x: number; y: number } {
  const mean = (key: 'x' | 'y'): number => pixels.reduce((sum, pixel) => sum + pixel[key], 0) / pixels.length;
  return { x: mean('x'), y: mean('y') };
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
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Download NRRD')]);
  const file = await readFile(await download.path());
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
  return { name: download.suggestedFilename(), size, origin, spacing, values, near };
}
