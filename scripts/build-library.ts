// Bundles the library into files that a page can load as they are: index.js, worker.js and laz-perf.wasm.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { build, type Plugin } from 'vite';
import { licenceNotices } from './licence-notices.ts';

/** How the source refers to the other two files, and the literal forms that consumers' bundlers detect. */
const REFERENCES = [
  {
    source:
      /new Worker\(\s*new URL\('\.\.\/worker\/main\.ts', import\.meta\.url\),\s*\{\s*type: 'module',?\s*\},?\s*\)/g,
    placeholder: '__ISOFRONT_WORKER__()',
    shipped: "new Worker(new URL('./worker.js', import.meta.url), { type: 'module' })",
  },
  {
    source: /new URL\(\s*'[^']*\/laz-perf\.wasm',\s*import\.meta\.url,?\s*\)/g,
    placeholder: '__ISOFRONT_WASM__()',
    shipped: "new URL('./laz-perf.wasm', import.meta.url)",
  },
];

/** Hides the references while bundling, since Vite would rewrite the one and inline the other. */
const siblingFiles: Plugin = {
  name: 'isofront:sibling-files',
  enforce: 'pre',
  transform: {
    filter: { id: /src\/client\/spawn\.ts$/ },
    handler: (code) => REFERENCES.reduce((text, each) => text.replace(each.source, each.placeholder), code),
  },
  generateBundle(_options, bundle) {
    const index = bundle['index.js'];
    for (const { source, placeholder, shipped } of REFERENCES) {
      if (index.type !== 'chunk' || !index.code.includes(placeholder)) {
        this.error(`Nothing in src/client/spawn.ts matches ${source}.`);
      }
      index.code = index.code.replaceAll(placeholder, shipped);
    }
  },
};

const { outDir = 'dist' } = parseArgs({ options: { outDir: { type: 'string' } } }).values;

async function bundle(entry: string, name: string, plugins: Plugin[], emptyOutDir: boolean): Promise<void> {
  await build({
    configFile: false,
    publicDir: false,
    logLevel: 'warn',
    plugins,
    build: {
      outDir,
      emptyOutDir,
      minify: false,
      lib: { entry, formats: ['es'], fileName: () => name },
      rolldownOptions: { output: { codeSplitting: false } },
    },
  });
}

const licences = licenceNotices();
// Only the default folder is emptied: one that the caller names may hold other files.
await bundle('src/worker/main.ts', 'worker.js', [licences.collect()], outDir === 'dist');
await bundle('src/index.ts', 'index.js', [siblingFiles, licences.collect(), licences.emit()], false);
copyFileSync('node_modules/laz-perf/lib/worker/laz-perf.wasm', join(outDir, 'laz-perf.wasm'));
