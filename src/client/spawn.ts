/** Starts the worker. Bundlers find it only by this literal form. */
export function spawnWorker(url: URL | undefined): Worker {
  if (!url) return new Worker(new URL('../worker/main.ts', import.meta.url), { type: 'module' });
  if (url.origin === location.origin) return new Worker(url, { type: 'module' });
  // A worker's script must have the page's origin, but may import from another, such as a CDN.
  const wrapper = new Blob([`import ${JSON.stringify(url.href)};`], { type: 'text/javascript' });
  return new Worker(URL.createObjectURL(wrapper), { type: 'module' });
}

/** Where the LAZ decoder is served from. Bundlers find it only by this literal form. */
export function defaultWasmUrl(): URL {
  return new URL('../../node_modules/laz-perf/lib/worker/laz-perf.wasm', import.meta.url);
}
