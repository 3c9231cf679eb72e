import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'vite';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { launchChromium, npm, serveFolder } from '../support/app.ts';
import { runFolder } from '../support/run-folder.ts';

const run = promisify(execFile);

// Outside the checkout, so that nothing can be found in its node_modules.
const project = join(runFolder(), 'consumer');
const installed = join(project, 'node_modules', 'isofront');

/** A consumer's program, valid as JavaScript and as strict TypeScript. */
function program(specifier: string) {
  return `
    import { createService } from '${specifier}';
    const service = await createService({ engine: 'webgpu' });
    const points = new File(['0 0 0\\n8 0 0\\n0 8 8\\n'], 'three.xyz');
    const job = await service.submit({ kind: 'distance', points, voxelSize: 1, padding: 2 });
    const field = await job.result();
    const distances = await field.sample([3, 4, 0, 8, 0, 2]);
    await service.close();
    document.body.textContent = JSON.stringify([...distances]);`;
}

function writePage(name: string, specifier: string) {
  const script = `<script type="module">${program(specifier)}</script>`;
  writeFileSync(join(project, name), `<!doctype html><link rel="icon" href="data:,">${script}`);
}

/** Opens a page that runs `program`, checks its answer, and returns the paths that it asked for. */
async function expectDistances(folder: string, path: string) {
  const site = await serveFolder(folder);
  onTestFinished(site.close);
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const requests: string[] = [];
  browser.on('request', (request) => requests.push(request.url().replace(site.url, '')));
  const failure = new Promise<never>((_, reject) => page.on('pageerror', reject));
  const answer = page.goto(site.url + path).then(() => page.getByText(/^\[/).innerText({ timeout: 90_000 }));
  expect(JSON.parse(await Promise.race([answer, failure]))).toEqual([
    expect.closeTo(5, 4),
    expect.closeTo(2, 4),
  ]);
  return requests;
}

beforeAll(async () => {
  mkdirSync(installed, { recursive: true });
  await npm('pack', '--pack-destination', project);
  const [tarball] = readdirSync(project).filter((name) => name.endsWith('.tgz'));
  await run('tar', ['-xzf', join(project, tarball), '-C', installed, '--strip-components=1']);
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
});

test('runs a job in a plain page, with no bundler and no import map', async () => {
  writePage('plain.html', './node_modules/isofront/dist/index.js');
  const requests = await expectDistances(project, 'plain.html');
  expect(requests.filter((path) => !path.endsWith('/dist/laz-perf.wasm'))).toEqual([
    'plain.html',
    'node_modules/isofront/dist/index.js',
    'node_modules/isofront/dist/worker.js',
  ]);
});

test('runs a job in an app built by Vite, which finds the worker and the wasm', async () => {
  writePage('index.html', 'isofront');
  await build({ root: project, configFile: false, logLevel: 'error' });
  expect(readdirSync(join(project, 'dist', 'assets'))).toContainEqual(
    expect.stringMatching(/^laz-perf.*wasm$/),
  );
  await expectDistances(join(project, 'dist'), '');
});

test('offers the scan as isofront/scan, in one file', async () => {
  const path = createRequire(join(project, 'main.js')).resolve('isofront/scan');
  const { createScan } = await import(path);
  await expect(createScan()).rejects.toMatchObject({ code: 'invalid-argument' });
  expect(readFileSync(path, 'utf8')).not.toMatch(/^import /m);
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
  writeFileSync(join(project, 'main.ts'), `${program('isofront')}\n${misuse}\n${scan}`);
  const compilerOptions = {
    module,
    moduleResolution,
    strict: true,
    noEmit: true,
    skipDefaultLibCheck: true,
    lib: ['ES2023', 'DOM'],
  };
  writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['main.ts'] }));
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const { stdout } = await run(process.execPath, [tsc, '-p', project]).catch((failure) => failure);
  expect(stdout).toBe('');
});

test('needs no other package, and carries the licences of those that it bundles', () => {
  expect(JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'))).not.toHaveProperty(
    'dependencies',
  );
  const notices = readFileSync(join(installed, 'dist', 'third-party-licenses.txt'), 'utf8');
  for (const name of ['comlink', 'idb', 'laz-perf']) expect(notices).toMatch(new RegExp(`^${name} \\d`, 'm'));
});
