import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import { buildLibrary, serveFolder, type Site } from '../app.ts';
import { runFolder } from '../run-folder.ts';

const PAGE = '<!doctype html><link rel="icon" href="data:,"><script type="module" src="page.js"></script>';

/** Serves the built library, with the page of the interruption tests as `jobs.html`. */
export async function serveJobPage(): Promise<Site> {
  const outDir = await buildLibrary();
  for (const name of ['page', 'write-spy']) {
    const entry = `tests/support/interrupt/${name}.ts`;
    await build({
      configFile: false,
      publicDir: false,
      logLevel: 'error',
      build: { outDir, emptyOutDir: false, lib: { entry, formats: ['es'], fileName: () => `${name}.js` } },
    });
  }
  writeFileSync(join(outDir, 'jobs.html'), PAGE);
  writeFileSync(join(outDir, 'spied-worker.js'), "import './write-spy.js';\nimport './worker.js';\n");
  return serveFolder(outDir);
}

/** An empty folder for a browser's profile. */
export function newProfile(): string {
  return mkdtempSync(join(runFolder(), 'profile-'));
}
