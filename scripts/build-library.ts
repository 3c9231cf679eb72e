// Bundles the library into files that a page can load as they are: index.js, worker/ and laz-perf.wasm.
// The worker as one file, worker.js, the scan, scan.js, and the command line, cli.js, go beside them.
import { chmodSync, copyFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { build, type Plugin, type Rolldown } from 'vite';
import { licenceNotices } from './licence-notices.ts';

/** How the source refers to the other two files, and the literal forms that consumers' bundlers detect. */
const REFERENCES = [
  {
    source:
      /new Worker\(\s*new URL\('\.\.\/worker\/main\.ts', import\.meta\.url\),\s*\{\s*type: 'module',?\s*\},?\s*\)/g,
    placeholder: '__ISOFRONT_WORKER__()',
    shipped: "new Worker(new URL('./worker/main.js', import.meta.url), { type: 'module' })",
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

const ONE_FILE: Rolldown.OutputOptions = { codeSplitting: false };

/** Parts are loaded by plain relative imports, which a browser follows and a consumer's bundler rewrites. */
const WORKER_PARTS: Rolldown.OutputOptions = { chunkFileNames: 'worker/[name]-[hash].js' };

async function bundle(entry: string, name: string, plugins: Plugin[], output = ONE_FILE): Promise<void> {
  await build({
    configFile: false,
    publicDir: false,
    logLevel: 'warn',
    plugins,
    build: {
      outDir,
      emptyOutDir: false,
      minify: false,
      lib: { entry, formats: ['es'], fileName: () => name },
      // The documentation ships in the declarations, so pages need not download it.
      rolldownOptions: { output: { ...output, comments: { jsdoc: false } } },
    },
  });
}

/** One file for Node, which imports nothing but Node's own modules and the optional `webgpu`. */
async function bundleCli(plugins: Plugin[]): Promise<void> {
  await build({
    configFile: false,
    publicDir: false,
    logLevel: 'warn',
    plugins,
    // laz-perf is CommonJS, and reads this as it starts.
    define: { __dirname: 'import.meta.dirname' },
    ssr: { noExternal: true, external: ['webgpu'] },
    build: {
      outDir,
      emptyOutDir: false,
      ssr: 'src/cli/main.ts',
      rolldownOptions: {
        output: { codeSplitting: false, entryFileNames: 'cli.js', banner: '#!/usr/bin/env node' },
      },
    },
  });
  chmodSync(join(outDir, 'cli.js'), 0o755);
}

const licences = licenceNotices();
// Only the default folder is emptied: one that the caller names may hold other files.
if (outDir === 'dist') rmSync(outDir, { recursive: true, force: true });
await bundle('src/worker/main.ts', 'worker/main.js', [licences.collect()], WORKER_PARTS);
// For those who copy `isofront/worker.js` elsewhere, where it would not find its parts. With neither an import
// nor an export, tools would take it for CommonJS.
await bundle('src/worker/main.ts', 'worker.js', [], { ...ONE_FILE, postFooter: 'export {};' });
await bundleCli([licences.collect()]);
await bundle('src/scan.ts', 'scan.js', []);
await bundle('src/index.ts', 'index.js', [siblingFiles, licences.collect(), licences.emit()]);
copyFileSync('node_modules/laz-perf/lib/worker/laz-perf.wasm', join(outDir, 'laz-perf.wasm'));
