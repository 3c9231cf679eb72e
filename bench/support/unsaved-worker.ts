import { build, type Plugin } from 'vite';
import { siteFolder } from './site.ts';

const INTERVAL = /(?<=export const CHECKPOINT_INTERVAL = )[\d_]+/;

const noCheckpoints: Plugin = {
  name: 'isofront:no-checkpoints',
  enforce: 'pre',
  transform: {
    filter: { id: /src\/jobs\/solve-field\.ts$/ },
    handler(code) {
      if (!INTERVAL.test(code)) this.error(`Nothing matches ${INTERVAL}.`);
      return code.replace(INTERVAL, 'Infinity');
    },
  },
};

/** Builds a worker that stores nothing between a job's input and its result, and returns its name on the site. */
export async function buildUnsavedWorker(): Promise<string> {
  const name = 'unsaved-worker.js';
  await build({
    configFile: false,
    publicDir: false,
    logLevel: 'error',
    plugins: [noCheckpoints],
    build: {
      outDir: await siteFolder(),
      emptyOutDir: false,
      minify: false,
      lib: { entry: 'src/worker/main.ts', formats: ['es'], fileName: () => name },
      rolldownOptions: { output: { codeSplitting: false } },
    },
  });
  return name;
}
