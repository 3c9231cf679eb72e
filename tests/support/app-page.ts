import { readFile } from 'node:fs/promises';
import { gunzipSync } from 'node:zlib';
import type { Page } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { buildApp, launchChromium, serveFolder, type LaunchOptions } from './app.ts';

/** Opens the built app in a new browser. An uncaught error, or a request to another host, fails the test. */
export async function openApp(query: string, options?: LaunchOptions): Promise<Page> {
  const site = await serveFolder(await buildApp());
  const context = await launchChromium({ viewport: { width: 1000, height: 680 }, ...options });
  const faults: string[] = [];
  onTestFinished(async () => {
    await context.close();
    await site.close();
    expect(faults).toEqual([]);
  });
  context.setDefaultTimeout(100_000);
  context.on('request', (request) => {
    if (!request.url().includes(site.url)) faults.push(request.url());
  });
  const page = await context.newPage();
  page.on('pageerror', (error) => faults.push(error.message));
  await page.goto(site.url + query);
  return page;
}

export function press(page: Page, name: string): Promise<void> {
  return page.getByRole('button', { name, exact: true }).click();
}

/** Picks a file, by path or by content, as a user would. */
export async function chooseFile(page: Page, file: string | { name: string; text: string }): Promise<void> {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press(page, 'Choose a file')]);
  await chooser.setFiles(
    typeof file === 'string'
      ? file
      : { name: file.name, mimeType: 'text/plain', buffer: Buffer.from(file.text) },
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
  const png = await page.locator('canvas').screenshot({ style });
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
