import { playwright } from '@vitest/browser-playwright';
import { join } from 'node:path';
import type { Plugin } from 'vite';
import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';
import type { BrowserProviderOption } from 'vitest/node';
import {
  CHROMIUM_FLAGS,
  findBrowser,
  SWIFTSHADER_FLAGS,
  type BrowserName,
} from './tests/support/browsers.ts';
import { dataPath } from './tests/support/data-folder.ts';
import { systemFirefox } from './tests/support/firefox.ts';
import { runFolder } from './tests/support/run-folder.ts';
import { ISOLATION, staticFiles } from './tests/support/static-server.ts';
import { TotalsReporter } from './tests/support/totals-reporter.ts';
import { workerBundles } from './tests/support/worker-bundles.ts';

const BOTH_BROWSERS = 'tests/**/*.browser.test.ts';
const CHROMIUM_ONLY = 'tests/**/*.chromium.test.ts';
const END_TO_END = 'tests/**/*.e2e.test.ts';
const PACKAGE = 'tests/e2e/package.e2e.test.ts';

const hasData = Boolean(process.env.ISOFRONT_DATA);
const exclude = hasData ? [] : ['tests/data/**'];

// Software adapters on a busy machine are slow; these limits only catch hangs.
const timeouts = { testTimeout: 300_000, hookTimeout: 300_000 };

const dataFiles: Plugin = {
  name: 'isofront:data-files',
  configureServer(server) {
    if (hasData) server.middlewares.use('/data', staticFiles(dataPath()));
  },
};

function browserProject(
  name: BrowserName,
  provider: BrowserProviderOption,
  include: string[],
  groupOrder: number,
): TestProjectInlineConfiguration {
  return {
    plugins: [dataFiles, workerBundles(ISOLATION)],
    // Threads share memory only in an isolated page. faulty-worker.ts takes that away.
    server: { headers: ISOLATION },
    // A dependency found mid-run reloads the page. An empty cache makes Vite look for them all first, and
    // workers are named because its search does not follow `new Worker`.
    cacheDir: join(runFolder(), 'vite'),
    optimizeDeps: { entries: ['src/worker/main.ts', 'tests/**/*worker.ts'] },
    test: {
      name,
      include,
      exclude,
      ...timeouts,
      fileParallelism: false,
      sequence: { groupOrder },
      browser: {
        enabled: true,
        headless: true,
        provider,
        instances: [{ browser: name }],
        screenshotFailures: false,
        connectTimeout: 120_000,
        api: { host: '127.0.0.1', strictPort: false },
      },
    },
  };
}

const systemChromium = playwright({
  launchOptions: { executablePath: findBrowser('chromium'), args: [...CHROMIUM_FLAGS, ...SWIFTSHADER_FLAGS] },
});

// Within one run the projects take turns. scripts/test.ts runs two of them at a time.
export default defineConfig({
  test: {
    reporters: ['default', new TotalsReporter()],
    projects: [
      {
        test: {
          name: 'node',
          include: ['tests/**/*.test.ts'],
          exclude: [...exclude, BOTH_BROWSERS, CHROMIUM_ONLY, END_TO_END],
          ...timeouts,
          sequence: { groupOrder: 1 },
        },
      },
      browserProject('chromium', systemChromium, [BOTH_BROWSERS, CHROMIUM_ONLY], 2),
      browserProject('firefox', systemFirefox(), [BOTH_BROWSERS], 3),
      {
        test: {
          name: 'e2e',
          include: [END_TO_END],
          exclude: [...exclude, PACKAGE],
          ...timeouts,
          fileParallelism: false,
          sequence: { groupOrder: 4 },
        },
      },
      { test: { name: 'package', include: [PACKAGE], ...timeouts, sequence: { groupOrder: 5 } } },
    ],
  },
});
