import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { npm } from './app.ts';
import { runFolder } from './run-folder.ts';

/** Builds the command line outside the checkout, twice: alone, and where it finds the package `webgpu`. */
export async function buildCli() {
  const [alone, withWebGpu] = [0, 1].map(() => mkdtempSync(join(runFolder(), 'cli-')));
  await npm('run', 'build:bundle', '--', '--outDir', alone);
  writeFileSync(join(alone, 'package.json'), '{ "type": "module" }');
  cpSync(alone, withWebGpu, { recursive: true });
  symlinkSync(
    fileURLToPath(new URL('../../node_modules', import.meta.url)),
    join(withWebGpu, 'node_modules'),
  );
  return { alone: join(alone, 'cli.js'), withWebGpu: join(withWebGpu, 'cli.js') };
}

/** A new folder with these files, in which to run `program`. Arguments are split at spaces. */
export function workIn(program: string, files: Record<string, string | Uint8Array>, env = process.env) {
  const cwd = mkdtempSync(join(runFolder(), 'work-'));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);

  function start(line: string) {
    const child = spawn(program, line.split(' ').filter(Boolean), { cwd, env });
    onTestFinished(() => void child.kill('SIGKILL'));
    const ended = Promise.all([once(child, 'close'), text(child.stdout), text(child.stderr)]);
    return {
      child,
      ended: ended.then(([[status, signal], stdout, stderr]) => ({ status, signal, stdout, stderr })),
    };
  }

  return {
    start,
    run: (line: string) => start(line).ended,
    path: (name: string) => join(cwd, name),
    read: (name: string) => readFileSync(join(cwd, name)),
    list: () => readdirSync(cwd).sort(),
  };
}
