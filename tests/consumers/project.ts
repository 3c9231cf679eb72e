import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { npm } from '../support/app.ts';
import { lazFile } from '../support/files-laz.ts';
import { runFolder } from '../support/run-folder.ts';

const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));

/** Runs a program as a user would, not in Vitest's test mode, and returns what it printed. */
export async function run(cwd: string, program: string, ...args: string[]): Promise<string> {
  const env = { ...process.env, NODE_ENV: undefined };
  return (await promisify(execFile)(program, args, { cwd, env })).stdout;
}

/** The README's library example. It reads `file`, and leaves `service` and `clearance`. */
export const EXAMPLE = /^```ts\n(.*?)^```/ms.exec(readFileSync(join(CHECKOUT, 'README.md'), 'utf8'))![1];

/** The first point lies 2 m from the place that the example samples. The cloud is thin, to keep its grid small. */
const SCAN = lazFile({
  points: [
    [52, 88, 140],
    [-270, 88, 130],
    [370, 128, 150],
  ],
  chunkPoints: 3,
  scale: [0.1, 0.1, 0.1],
  offset: [412300, 6671200, 0],
});
export const CLEARANCE = 2;

export function page(body: string): string {
  return `<!doctype html><link rel="icon" href="data:,">${body}`;
}

const FILES = {
  'package.json': '{ "type": "module", "private": true }',
  'scan.laz': SCAN,
  'main.js': `
    const file = new File([await (await fetch('/scan.laz')).blob()], 'scan.laz');
    ${EXAMPLE}
    Object.assign(globalThis, { service, createService });
    document.body.innerHTML = '<output>' + clearance + '</output>';`,
  'index.html': page('<script type="module" src="./main.js"></script>'),
  'webpack.html': page('<script defer src="./webpack/main.js"></script>'),
  'plain.html': page(`
    <script type="importmap">{ "imports": { "isofront": "./node_modules/isofront/dist/index.js" } }</script>
    <script type="module" src="./main.js"></script>`),
};

/** A project that runs the example. It lies outside the checkout, so it can find nothing in that node_modules. */
async function install(name: string, source: string): Promise<string> {
  const project = join(runFolder(), name);
  mkdirSync(project);
  for (const [path, content] of Object.entries(FILES)) writeFileSync(join(project, path), content);
  await run(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source);
  return project;
}

/** Returns the folder of a project that has installed the output of `npm pack`. */
export async function installFromTarball(): Promise<string> {
  const printed = await npm('pack', '--pack-destination', runFolder());
  return install('from-tarball', join(runFolder(), printed.trim().split('\n').at(-1)!));
}

/** Returns the folder of a project that has installed the checkout's files, committed or not, by a git URL. */
export async function installFromGit(): Promise<string> {
  const repository = join(runFolder(), 'isofront.git');
  await run(CHECKOUT, 'git', 'init', '--bare', repository);
  const settings = ['user.name=isofront', 'user.email=', 'commit.gpgsign=false'].flatMap((each) => [
    '-c',
    each,
  ]);
  const git = [...settings, '--git-dir', repository, '--work-tree', CHECKOUT];
  await run(CHECKOUT, 'git', ...git, 'add', '--all');
  await run(CHECKOUT, 'git', ...git, 'commit', '--quiet', '--message', 'The files under test');
  return install('from-git', `git+file://${repository}`);
}
