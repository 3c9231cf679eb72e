import { defineConfig } from 'vite';
import { licenceNotices } from './scripts/licence-notices.ts';

const licences = licenceNotices();

// The app. The library is built by scripts/build-library.ts.
export default defineConfig({
  root: 'src/app',
  // Relative, so that the built folder works under any path of any host.
  base: './',
  plugins: [licences.collect(), licences.emit()],
  worker: { format: 'es', plugins: () => [licences.collect()] },
  // Vite's search does not follow `new Worker`, and a dependency found late reloads the page.
  optimizeDeps: { entries: ['index.html', '../worker/main.ts'] },
  build: { outDir: '../../dist-app', emptyOutDir: true },
});
