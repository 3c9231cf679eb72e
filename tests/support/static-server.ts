import { createReadStream, statSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join, normalize } from 'node:path';

const CONTENT_TYPES: Record<string, string> = {
  '.css': 'text/css',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.json': 'application/json',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
  '.webmanifest': 'application/manifest+json',
};

/** The headers with which a page's threads may share memory. */
export const ISOLATION = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

/** Answers with a folder's files as they are, like the plainest of web hosts. */
export function staticFiles(folder: string, headers: Record<string, string> = {}): RequestListener {
  return (request, response) => {
    const path = decodeURIComponent((request.url ?? '/').split('?')[0]);
    const file = join(folder, normalize(`/${path}`), path.endsWith('/') ? 'index.html' : '');
    const stats = statSync(file, { throwIfNoEntry: false });
    if (!stats?.isFile()) {
      response.writeHead(404).end('Not found');
      return;
    }
    response.writeHead(200, {
      'Content-Type': CONTENT_TYPES[extname(file)] ?? 'application/octet-stream',
      'Content-Length': stats.size,
      ...headers,
    });
    createReadStream(file).pipe(response);
  };
}

export interface Site {
  /** Ends with a slash. */
  url: string;
  close: () => Promise<void>;
}

/** Serves a folder on a free loopback port. */
export async function serveFolder(folder: string, headers?: Record<string, string>): Promise<Site> {
  const server = createServer(staticFiles(folder, headers));
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
