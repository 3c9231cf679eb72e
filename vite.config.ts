import { initWasm, Resvg } from '@resvg/resvg-wasm';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { defineConfig, type Plugin } from 'vite';
import { VitePWA } from 'vite-plugin-pwa';
import { licenceNotices } from './scripts/licence-notices.ts';

/**
 * The page itself fetches nothing. The worker fetches the LAZ decoder and the addresses that users type,
 * and a worker takes its policy from its own response, not from the page.
 */
const PAGE_POLICY = [
  "default-src 'none'",
  ...['script', 'style', 'img', 'worker', 'manifest'].map((kind) => `${kind}-src 'self'`),
  "base-uri 'none'",
  "form-action 'none'",
].join('; ');

/** The fill of icon.svg. */
const ICON_COLOR = '#0b6e7f';

/** The drawing lies within the maskable safe zone, so that icon needs only its corners filled. */
const ICONS = [
  { src: 'icon-192.png', side: 192, purpose: 'any' },
  { src: 'icon-512.png', side: 512, purpose: 'any' },
  { src: 'icon-maskable.png', side: 512, purpose: 'maskable' },
];

/** For builds only, since the development server needs inline styles and a socket. */
const contentSecurityPolicy: Plugin = {
  name: 'isofront:content-security-policy',
  apply: 'build',
  transformIndexHtml: () => [
    {
      tag: 'meta',
      attrs: { 'http-equiv': 'Content-Security-Policy', content: PAGE_POLICY },
      injectTo: 'head-prepend',
    },
  ],
};

let rasteriser: Promise<void> | undefined;

const pngIcons: Plugin = {
  name: 'isofront:png-icons',
  apply: 'build',
  async generateBundle() {
    const wasm = createRequire(import.meta.url).resolve('@resvg/resvg-wasm/index_bg.wasm');
    await (rasteriser ??= initWasm(readFileSync(wasm)));
    const svg = readFileSync(new URL('src/app/icon.svg', import.meta.url));
    for (const { src, side, purpose } of ICONS) {
      const background = purpose === 'maskable' ? ICON_COLOR : undefined;
      const image = new Resvg(svg, { fitTo: { mode: 'width', value: side }, background }).render();
      this.emitFile({ type: 'asset', fileName: src, source: image.asPng() });
    }
  },
  transformIndexHtml: () => [
    { tag: 'link', attrs: { rel: 'apple-touch-icon', href: './icon-maskable.png' }, injectTo: 'head' },
  ],
};

const offline = VitePWA({
  registerType: 'prompt',
  injectRegister: false,
  manifest: {
    name: 'isofront',
    short_name: 'isofront',
    description: 'Turn a laser scan into a distance field. Nothing is uploaded.',
    theme_color: ICON_COLOR,
    background_color: '#f7f8f9',
    icons: ICONS.map(({ src, side, purpose }) => ({
      src,
      sizes: `${side}x${side}`,
      type: 'image/png',
      purpose,
    })),
  },
  strategies: 'injectManifest',
  srcDir: 'service-worker',
  filename: 'sw.ts',
  injectManifest: { globPatterns: ['**/*.{html,js,css,wasm,svg,png,txt}'], rollupFormat: 'iife' },
});

/** These are bundled into sw.js by a later build, out of sight of this one's plugins. */
const IN_SERVICE_WORKER = ['workbox-core', 'workbox-precaching', 'workbox-routing', 'workbox-strategies'];

const licences = licenceNotices(IN_SERVICE_WORKER);

// The app. The library is built by scripts/build-library.ts.
export default defineConfig({
  root: 'src/app',
  // Relative, so that the built folder works under any path of any host.
  base: './',
  plugins: [contentSecurityPolicy, pngIcons, offline, licences.collect(), licences.emit()],
  worker: { format: 'es', plugins: () => [licences.collect()] },
  // Vite's search does not follow `new Worker`, and a dependency found late reloads the page.
  optimizeDeps: { entries: ['index.html', '../worker/main.ts'] },
  // The policy allows no `data:` address.
  build: { outDir: '../../dist-app', emptyOutDir: true, assetsInlineLimit: 0 },
});
