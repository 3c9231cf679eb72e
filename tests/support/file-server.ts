import { createServer, type IncomingMessage, type OutgoingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { onTestFinished } from 'vitest';

/** How a file is sent in answer to one request. */
interface Sending {
  bytes: Uint8Array;
  headers?: OutgoingHttpHeaders;
  /** Default true. */
  ranges?: boolean;
  /** The connection is cut after so many bytes of the body. */
  cutAfter?: number;
  /** Leaves out `Content-Range`, as a browser does across origins. */
  hidesRange?: boolean;
  /** Is told the length of the body. */
  onBody?(length: number): void;
}

export function sendFile(request: IncomingMessage, response: ServerResponse, sending: Sending) {
  const { bytes, headers, ranges = true, cutAfter = Infinity } = sending;
  const asked = ranges ? /^bytes=(\d+)-(\d*)$/.exec(request.headers.range ?? '') : null;
  const start = Number(asked?.[1] ?? 0);
  if (asked && start >= bytes.length) return void response.writeHead(416).end();
  const body = bytes.subarray(start, asked?.[2] ? Number(asked[2]) + 1 : undefined);
  const range = `bytes ${start}-${start + body.length - 1}/${bytes.length}`;
  sending.onBody?.(body.length);
  response.writeHead(asked ? 206 : 200, {
    'Content-Length': body.length,
    ...(asked && !sending.hidesRange && { 'Content-Range': range }),
    ...headers,
  });
  if (cutAfter >= body.length) return void response.end(body);
  // A client drops what it has not yet read when the connection fails, so it is given a moment.
  response.write(body.subarray(0, cutAfter), () => setTimeout(() => response.destroy(), 100));
}

/** A loopback server that lasts until the test ends. `answer` is told how many requests came before. */
export async function serveAnswers(
  answer: (request: IncomingMessage, response: ServerResponse, earlier: number) => void,
) {
  const requests: IncomingMessage[] = [];
  const server = createServer((request, response) => answer(request, response, requests.push(request) - 1));
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const close = () =>
    new Promise<void>((resolve) => {
      server.close(() => resolve());
      server.closeAllConnections();
    });
  onTestFinished(close);
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/scans/quay.xyz`,
    requests,
    /** Whether each request so far asked for a range. */
    ranged: () => requests.map(({ headers }) => 'range' in headers),
    close,
  };
}

/** Serves a file in each of these ways in turn, and from then on in the last. */
export function serveInTurn(...sendings: Sending[]) {
  return serveAnswers((request, response, earlier) =>
    sendFile(request, response, sendings[earlier] ?? sendings.at(-1)),
  );
}
