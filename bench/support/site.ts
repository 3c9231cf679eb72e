import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import { memoized } from '../../src/core/memoized.ts';
import { buildLibrary } from '../../tests/support/app.ts';

const PAGE = `<!doctype html>
<title>isofront bench</title>
<input type="file" multiple />
<canvas style="display: block; width: 640px; height: 480px; background: #f0f"></canvas>
<script type="module" src="probes.js"></script>`;

/** Bundles a script of bench/page into one file. */
export async function buildScript(name: string, outDir: string): Promise<void> {
  await build({
    configFile: false,
    publicDir: false,
    logLevel: 'error',
    build: {
      outDir,
      emptyOutDir: false,
      minify: false,
      lib: { entry: `bench/page/${name}.ts`, formats: ['es'], fileName: () => `${name}.js` },
      rolldownOptions: { output: { codeSplitting: false } },
    },
  });
}

/** The folder with the built library, and beside it the bench's page and scripts. */
export const siteFolder: () => Promise<string> = memoized<string>(async () => {
  const outDir = await buildLibrary();
  for (const name of ['probes', 'chunk-timer']) {
    await buildScript(name, outDir);
  }
  writeFileSync(join(outDir, 'index.html'), PAGE);
  writeFileSync(join(outDir, 'timed-worker.js'), "import './chunk-timer.js';\nimport './worker.js';\n");
  return outDir;
});
