import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import { join, relative } from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import type { BrowserContext, Page } from 'playwright-core';
import { publint } from 'publint';
import * as vite from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import webpack from 'webpack';
import { apiRecord, undocumentedExports } from '../consumers/declarations.ts';
import { CLEARANCE, EXAMPLE, installFromGit, installFromTarball, page, run } from '../consumers/project.ts';
import { launchChromium } from '../support/app.ts';
import { LIVE_WORKERS } from '../support/helper-locks.ts';
import { ISOLATION, staticFiles } from '../support/static-server.ts';

/** An install builds the package, and one from git first installs the tools for that. */
const INSTALL_TIMEOUT = 600_000;

let project: string;
const installed = (...path: string[]) => join(project, 'node_modules', 'isofront', ...path);

beforeAll(async () => {
  project = await installFromTarball();
}, INSTALL_TIMEOUT);

describe('in a browser', () => {
  let browser: BrowserContext;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser.close());

  /** Serves a folder to any origin, and lists the paths that are asked for. */
  async function serve(folder: string, headers?: Record<string, string>, workerPolicy?: string) {
    const requests: string[] = [];
    const server = createServer((request, response) => {
      requests.push(request.url!);
      if (workerPolicy && request.url === '/worker.js')
        response.setHeader('Content-Security-Policy', workerPolicy);
      staticFiles(folder, headers)(request, response.setHeader('Access-Control-Allow-Origin', '*'));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => server.close().closeAllConnections());
    return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, requests };
  }

  /** Opens a page, and returns it with the number that it comes to show. */
  async function open(url: string) {
    const tab = await browser.newPage();
    onTestFinished(() => tab.close());
    const failure = new Promise<never>((_, reject) => tab.on('pageerror', reject));
    const shown = tab.goto(url).then(() => tab.locator('output').innerText({ timeout: 90_000 }));
    return { tab, answer: Number(await Promise.race([shown, failure])) };
  }

  const openView = (tab: Page) =>
    tab.evaluate(`service.view(document.createElement('canvas')).then((view) => view.close())`);

  async function expectExample(url: string) {
    const { tab, answer } = await open(url);
    expect(answer).toBeCloseTo(CLEARANCE, 1);
    await openView(tab);
    return tab;
  }

  /** Replaces the page's service with one that has two helpers, on any machine. */
  const useTwoThreads = (tab: Page) =>
    tab.evaluate(`(async () => {
      await service.close();
      service = await createService({ ...globalThis.options, threads: 2 });
    })()`);

  /** Runs a job of 1331 bricks or more, which is enough for helpers, checks its field, and returns its warnings. */
  async function solveLarge(tab: Page, update: string) {
    const { distances, warnings } = await tab.evaluate<{
      distances: number[];
      warnings: string[];
    }>(`(async () => {
      const points = new File(['0 0 0\\n87 87 87\\n'], 'two.xyz');
      const job = await service.submit({ kind: 'distance', points, voxelSize: 1, engine: 'cpu', update: '${update}' });
      const distances = [...(await (await job.result()).sample([3, 4, 0, 87, 57, 47, 20, 40, 40]))];
      return { distances, warnings: (await service.jobs()).find(({ id }) => id === job.id).warnings };
    })()`);
    expect(distances).toEqual([5, 50, 60].map((distance) => expect.closeTo(distance, 3)));
    return warnings;
  }

  /** A first job starts the helpers, and the same ones outlast a job of each sort. */
  async function expectHelpers(tab: Page) {
    const errors: string[] = [];
    tab.on('pageerror', ({ message }) => errors.push(message));
    tab.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    await useTwoThreads(tab);
    await solveLarge(tab, 'nearest-point');
    await expect.poll(() => tab.evaluate(LIVE_WORKERS), { timeout: 20_000 }).toHaveLength(3);
    const workers = await tab.evaluate(LIVE_WORKERS);
    for (const update of ['exact', 'nearest-point']) expect(await solveLarge(tab, update)).toEqual([]);
    expect(await tab.evaluate(LIVE_WORKERS)).toEqual(workers);
    expect(errors).toEqual([]);
  }

  /** Opens a site that has the page's part of the library, and copies of only the worker and the LAZ decoder. */
  async function openCopy(headers: Record<string, string>, workerPolicy?: string) {
    const folder = mkdtempSync(join(project, 'copy-'));
    for (const file of ['index.js', 'worker.js', 'laz-perf.wasm'])
      copyFileSync(installed('dist', file), join(folder, file));
    copyFileSync(join(project, 'scan.laz'), join(folder, 'scan.laz'));
    writeFileSync(join(folder, 'index.html'), page('<script type="module" src="main.js"></script>'));
    writeFileSync(
      join(folder, 'main.js'),
      `import { createService } from './index.js';
      const [workerUrl, wasmUrl] = ['worker.js', 'laz-perf.wasm'].map((file) => new URL(file, location.href));
      const options = { workerUrl, wasmUrl };
      Object.assign(globalThis, { createService, options, service: await createService({ ...options, threads: 2 }) });
      document.body.innerHTML = '<output>0</output>';`,
    );
    const { url, requests } = await serve(folder, headers, workerPolicy);
    return { tab: (await open(url)).tab, requests };
  }

  test.each([
    ['a plain', {}],
    ['an isolated', ISOLATION],
  ])('has helpers and reads LAZ on %s site that copied only two files', async (_, headers) => {
    const { tab, requests } = await openCopy(headers);
    expect(await tab.evaluate('crossOriginIsolated')).toBe(headers === ISOLATION);
    await expectHelpers(tab);
    const cloud = await tab.evaluate(
      `fetch('scan.laz').then(async (got) => service.inspect(await got.blob()))`,
    );
    expect(cloud).toMatchObject({ points: 3 });
    expect(new Set(requests)).toEqual(
      new Set(['/', '/main.js', '/index.js', '/worker.js', '/scan.laz', '/laz-perf.wasm']),
    );
  });

  test('gives the right field, with a warning, where the policy forbids WebAssembly', async () => {
    const { tab } = await openCopy(ISOLATION, "script-src 'self'");
    for (const update of ['nearest-point', 'exact'])
      expect(await solveLarge(tab, update)).toEqual([expect.stringContaining('WebAssembly')]);
  });

  test('finishes on one thread where the worker may start no other', async () => {
    const { tab } = await openCopy(ISOLATION, "worker-src 'none'");
    for (const update of ['nearest-point', 'exact']) expect(await solveLarge(tab, update)).toEqual([]);
    expect(await tab.evaluate(LIVE_WORKERS)).toHaveLength(1);
  });

  test("runs the README's example in a plain page", async () => {
    expect(EXAMPLE.trimEnd().split('\n').length).toBeLessThanOrEqual(10);
    await expectExample(`${(await serve(project)).url}/plain.html`);
  });

  test("runs the example on Vite's development server", async () => {
    const settings = { root: project, configFile: false, logLevel: 'error' } as const;
    const server = await vite.createServer({ ...settings, server: { host: '127.0.0.1', port: 0 } });
    onTestFinished(() => server.close());
    await expectHelpers(await expectExample((await server.listen()).resolvedUrls!.local[0]));
  });

  test('runs the example, and a job on WebGPU, in an app built and minified by Vite', async () => {
    await vite.build({ root: project, configFile: false, logLevel: 'error' });
    copyFileSync(join(project, 'scan.laz'), join(project, 'dist', 'scan.laz'));
    const tab = await expectExample((await serve(join(project, 'dist'))).url);
    const distance = await tab.evaluate(`(async () => {
      const points = new File(['0 0 0\\n8 0 0\\n0 8 8\\n'], 'three.xyz');
      const job = await service.submit({ kind: 'distance', points, voxelSize: 1, engine: 'webgpu' });
      return (await (await job.result()).sample([3, 4, 0]))[0];
    })()`);
    expect(distance).toBeCloseTo(5, 4);
    await expectHelpers(tab);
  });

  test('runs the example in an app built and minified by webpack', async () => {
    const stats = await promisify<webpack.Configuration, webpack.Stats | undefined>(webpack)({
      mode: 'production',
      context: project,
      entry: './main.js',
      output: { path: join(project, 'webpack') },
      performance: false,
    });
    expect([...stats!.compilation.errors, ...stats!.compilation.warnings]).toEqual([]);
    await expectHelpers(await expectExample(`${(await serve(project)).url}/webpack.html`));
  });

  test('loads the LAZ decoder, the viewer and the device check only when used, from another origin', async () => {
    const [site, cdn] = [await serve(project), await serve(installed('dist'))];
    const policy = `default-src 'self'; script-src 'self' ${cdn.url} 'wasm-unsafe-eval'; worker-src blob: ${cdn.url}; connect-src 'self' ${cdn.url}`;
    const head = `<meta http-equiv="Content-Security-Policy" content="${policy}">`;
    writeFileSync(join(project, 'cdn.html'), page(`${head}<script type="module" src="cdn.js"></script>`));
    writeFileSync(
      join(project, 'cdn.js'),
      `import { createService } from '${cdn.url}/index.js';
      const options = { workerUrl: new URL('${cdn.url}/worker/main.js') };
      Object.assign(globalThis, { createService, options, service: await createService(options) });
      const points = new File(['0 0 0\\n8 0 0\\n0 8 8\\n'], 'three.xyz');
      const field = await (await service.submit({ kind: 'distance', points, voxelSize: 1 })).result();
      document.body.innerHTML = '<output>' + (await field.sample([3, 4, 0])) + '</output>';`,
    );
    // Parts are known by their code, since a file's name does not say what else was bundled into it.
    const marks = {
      decoder: 'wasmBinaryFile',
      viewer: 'function createViewHost',
      check: 'function runLitmus',
    };
    const loaded = () => {
      const code = cdn.requests.map((path) => readFileSync(installed('dist', path), 'latin1')).join();
      return Object.entries(marks).flatMap(([part, mark]) => (code.includes(mark) ? [part] : []));
    };

    const { tab, answer } = await open(`${site.url}/cdn.html`);
    expect(answer).toBeCloseTo(5, 4);
    expect(loaded()).toEqual([]);
    expect(cdn.requests).not.toContain('/laz-perf.wasm');
    const cloud = await tab.evaluate(
      `fetch('scan.laz').then(async (got) => service.inspect(await got.blob()))`,
    );
    expect(cloud).toMatchObject({ points: 3 });
    expect(loaded()).toEqual(['decoder']);
    await openView(tab);
    expect(loaded()).toEqual(['decoder', 'viewer']);
    await expectHelpers(tab);
    await tab.evaluate(`service.submit({ kind: 'device-check' }).then(() => undefined)`);
    await expect.poll(loaded, { timeout: 60_000 }).toEqual(['decoder', 'viewer', 'check']);
  });
});

async function expectCommandLine(folder: string) {
  const line = 'distance scan.laz --voxel-size 1 --engine cpu --output field.nrrd';
  await run(folder, join(folder, 'node_modules', '.bin', 'isofront'), ...line.split(' '));
  const file = readFileSync(join(folder, 'field.nrrd'));
  const values = new Float32Array(new Uint8Array(file.subarray(file.indexOf('\n\n') + 2)).buffer);
  // Some node is within half a voxel's diagonal of a point, and the widest gap between points is 32 m.
  expect(Math.min(...values)).toBeLessThan(0.87);
  expect(Math.max(...values)).toBeGreaterThan(15.5);
  expect(Math.max(...values)).toBeLessThan(32);
}

test('solves a LAZ file on the command line', () => expectCommandLine(project));

test('can be imported on a server', async () => {
  const program = `
    const [{ createService }, { createScan }] = [await import('isofront'), await import('isofront/scan')];
    console.log(typeof createService, await createScan().catch((error) => error.code));`;
  const printed = await run(project, process.execPath, '--input-type=module', '--eval', program);
  expect(printed).toBe('function invalid-argument\n');
});

test('keeps the page-side entry under 15 kB gzipped', () => {
  expect(gzipSync(readFileSync(installed('dist', 'index.js'))).length).toBeLessThan(15_000);
});

test.each(['index.js', 'scan.js', 'worker.js'])('ships %s as one file', (name) => {
  expect(readFileSync(installed('dist', name), 'utf8')).not.toMatch(/^import |\bimport\(["']/m);
});

test('passes publint', async () => {
  expect((await publint({ pkgDir: installed(), pack: false, strict: true })).messages).toEqual([]);
});

test.each(['index', 'scan'])(
  'has the recorded public API in %s, or needs "npm run record-api"',
  async (entry) => {
    await expect(apiRecord(installed('dist', `${entry}.d.ts`))).toMatchFileSnapshot(
      `../consumers/${entry}.api.txt`,
    );
  },
);

test.each(['index', 'scan'])('documents every export of %s', (entry) => {
  expect(undocumentedExports(installed('dist', `${entry}.d.ts`))).toEqual([]);
});

test.each([
  ['nodenext', 'nodenext'],
  ['esnext', 'bundler'],
])('has types that stand alone, for module %s', async (module, moduleResolution) => {
  const misuse =
    '// @ts-expect-error: the types must be more than `any`.\nawait service.submit({ kind: 1 });';
  const scan = `
    import { createScan } from 'isofront/scan';
    declare const device: GPUDevice, input: GPUBuffer, output: GPUBuffer;
    (await createScan(device, { type: 'f32' })).encode(device.createCommandEncoder(), { input, output, count: 1 });
    // @ts-expect-error: there is no such operator.
    await createScan(device, { operator: 'mul' });`;
  writeFileSync(join(project, 'typed.ts'), `declare const file: File;\n${EXAMPLE}\n${misuse}\n${scan}`);
  const compilerOptions = {
    module,
    moduleResolution,
    strict: true,
    noEmit: true,
    skipDefaultLibCheck: true,
    lib: ['ES2023', 'DOM'],
  };
  writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['typed.ts'] }));
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  expect(await run(project, process.execPath, tsc).catch((failure) => failure.stdout)).toBe('');
});

test('installs no other package, and carries the licences of those that it bundles', () => {
  const packages = readdirSync(join(project, 'node_modules')).filter((name) => !name.startsWith('.'));
  expect(packages).toEqual(['isofront']);
  const notices = readFileSync(installed('dist', 'third-party-licenses.txt'), 'utf8');
  for (const name of ['comlink', 'idb', 'laz-perf']) expect(notices).toMatch(new RegExp(`^${name} \\d`, 'm'));
  expect(notices).not.toContain('preact');
});

function digests(folder: string) {
  const root = join(folder, 'node_modules', 'isofront');
  const files = readdirSync(root, { recursive: true, withFileTypes: true }).filter((each) => each.isFile());
  return Object.fromEntries(
    files
      .map(({ parentPath, name }) => join(parentPath, name))
      .map((path) => [relative(root, path), createHash('sha256').update(readFileSync(path)).digest('hex')]),
  );
}

// With the same bytes, all that is shown above holds for this install too.
test('installs the same files from a git URL', { timeout: INSTALL_TIMEOUT }, async () => {
  const fromGit = await installFromGit();
  expect(digests(fromGit)).toEqual(digests(project));
  await expectCommandLine(fromGit);
});
