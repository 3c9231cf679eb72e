import { execFile } from 'node:child_process';
import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { chromium, type BrowserContext, type BrowserContextOptions } from 'playwright-core';
import { CHROMIUM_FLAGS, requireBrowser, SWIFTSHADER_FLAGS } from './browsers.ts';
import { runFolder } from './run-folder.ts';

export { serveFolder, type Site } from './static-server.ts';

const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));

/** Runs npm in the checkout as a user would, not in Vitest's test mode, and returns what it printed. */
export async function npm(...args: string[]): Promise<string> {
  const env = { ...process.env, NODE_ENV: undefined };
  return (await promisify(execFile)('npm', args, { cwd: CHECKOUT, env })).stdout;
}

async function buildOnce(script: string, name: string): Promise<string> {
  const folder = join(runFolder(), name);
  if (!existsSync(folder)) {
    await npm('run', script, '--', '--outDir', `${folder}.partial`);
    renameSync(`${folder}.partial`, folder);
  }
  return folder;
}

/** Builds the app, once per run, and returns the folder with its index.html. */
export function buildApp(): Promise<string> {
  return buildOnce('build:app', 'app');
}

/** Builds the library, once per run, and returns the folder with its index.js. Pages may be added to it. */
export function buildLibrary(): Promise<string> {
  return buildOnce('build:bundle', 'library');
}

export interface LaunchOptions extends BrowserContextOptions {
  /** With false there is no adapter. Default true: SwiftShader. */
  webgpu?: boolean;
  /** A folder that keeps storage from one launch to the next. Default: a temporary one. */
  profile?: string;
}

/** Starts headless Chromium. Closing the context ends the browser. */
export function launchChromium(options: LaunchOptions = {}): Promise<BrowserContext> {
  const { webgpu = true, profile = '', ...context } = options;
  // Even a temporary profile is on disk, as a user's is; Playwright's other contexts keep storage in memory.
  return chromium.launchPersistentContext(profile, {
    executablePath: requireBrowser('chromium'),
    args: webgpu ? [...CHROMIUM_FLAGS, ...SWIFTSHADER_FLAGS] : CHROMIUM_FLAGS,
    ...context,
  });
}
