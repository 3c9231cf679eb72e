import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { download } from '../../src/cloud/download.ts';
import { seededRandom } from '../support/clouds.ts';
import { downloadAll, downloadFailure, hurryTimers, randomBytes } from '../support/downloads.ts';
import { sendFile, serveAnswers, serveInTurn } from '../support/file-server.ts';

const bytes = randomBytes(300_000);
const TAGGED = { ETag: '"a"' };
const DATED = { 'Last-Modified': 'Tue, 01 Sep 2026 10:00:00 GMT' };

/** The file with one byte changed, far from any cut. */
function editedAt(place: number) {
  const edited = Buffer.from(bytes);
  edited[place] ^= 1;
  return edited;
}

test.each([
  ['a tag', TAGGED, true],
  ['a date', DATED, true],
  ['a weak tag', { ETag: 'W/"a"', ...DATED }, false],
  ['no validator', {}, false],
])('goes on after a cut of a file with %s', async (_, headers, byRange) => {
  hurryTimers();
  const server = await serveInTurn({ bytes, headers, cutAfter: 100_000 }, { bytes, headers });
  const received: number[] = [];
  const onProgress = (count: number) => received.push(count);
  expect(bytes.equals(await downloadAll(server.url, { onProgress }))).toBe(true);
  expect(server.ranged()).toEqual([false, byRange]);
  expect(received).toEqual(received.toSorted((a, b) => a - b));
});

test.each([1, 2, 3])('gives the same bytes through random cuts and ignored ranges, seed %i', async (seed) => {
  hurryTimers();
  const random = seededRandom(seed);
  const server = await serveAnswers((request, response, earlier) => {
    const ranges = earlier % 2 === 1 || random() < 0.3;
    sendFile(request, response, {
      bytes,
      headers: TAGGED,
      ranges,
      cutAfter: 5000 + Math.floor(150_000 * random()),
    });
  });
  expect(bytes.equals(await downloadAll(server.url))).toBe(true);
  expect(server.requests.length).toBeGreaterThan(2);
});

test('works with a server that ignores Range', async () => {
  hurryTimers();
  const sending = { bytes, headers: TAGGED, ranges: false };
  const server = await serveInTurn(
    { ...sending, cutAfter: 100_000 },
    { ...sending, cutAfter: 50_000 },
    sending,
  );
  expect(bytes.equals(await downloadAll(server.url))).toBe(true);
  expect(server.ranged()).toEqual([false, true, true]);
});

test('gives up on a server that always cuts at the same place', async () => {
  hurryTimers();
  const server = await serveInTurn({ bytes, cutAfter: 100_000 });
  expect(await downloadFailure(server.url)).toMatch(/connection was cut/);
  expect(server.requests).toHaveLength(5);
});

test.each([
  ['its tag', TAGGED, { bytes: editedAt(7), headers: { ETag: '"b"' } }],
  ['its date', DATED, { bytes: editedAt(7), headers: { 'Last-Modified': 'Wed, 02 Sep 2026 10:00:00 GMT' } }],
  ['its size', DATED, { bytes: Buffer.concat([editedAt(7), bytes]), headers: DATED }],
  ['the bytes before the cut', DATED, { bytes: editedAt(99_000), headers: DATED }],
  ['nothing but one byte', {}, { bytes: editedAt(7) }],
  ['ending before the cut', TAGGED, { bytes: bytes.subarray(0, 1000), headers: TAGGED }],
])('never splices in a new version that shows itself by %s', async (_, headers, next) => {
  hurryTimers();
  const server = await serveInTurn({ bytes, headers, cutAfter: 100_000 }, next);
  expect(await downloadFailure(server.url)).toMatch(/file changed/);
});

test('gives the new version whole when it differs only after the cut', async () => {
  hurryTimers();
  const edited = editedAt(200_000);
  const server = await serveInTurn(
    { bytes, headers: TAGGED, cutAfter: 100_000 },
    { bytes: edited, headers: { ETag: '"b"' } },
  );
  expect(edited.equals(await downloadAll(server.url))).toBe(true);
});

test('goes on after a cut of a file that is stored compressed, and gives no false total', async () => {
  hurryTimers();
  const text = Buffer.from(bytes.toString('hex'));
  const sending = { bytes: gzipSync(text), headers: { ...TAGGED, 'Content-Encoding': 'gzip' } };
  const server = await serveInTurn({ ...sending, cutAfter: 100_000 }, sending);
  const onProgress = vi.fn();
  expect(text.equals(await downloadAll(server.url, { onProgress }))).toBe(true);
  expect(onProgress).toHaveBeenLastCalledWith(text.length, undefined);
});

test('goes on after a stall, before the headers or in the body', async () => {
  hurryTimers();
  const server = await serveAnswers((request, response, earlier) => {
    if (earlier === 1) response.writeHead(200, TAGGED).write(bytes.subarray(0, 100_000));
    if (earlier > 1) sendFile(request, response, { bytes, headers: TAGGED });
  });
  expect(bytes.equals(await downloadAll(server.url))).toBe(true);
  expect(server.ranged()).toEqual([false, false, true]);
});

test.each([
  [404, 1],
  [500, 5],
])('fails on status %i after %i requests', async (status, requests) => {
  hurryTimers();
  const server = await serveAnswers((_, response) => response.writeHead(status).end());
  expect(await downloadFailure(server.url)).toContain(`status ${status}`);
  expect(server.requests).toHaveLength(requests);
});

test('refuses a web page that arrives in small pieces', async () => {
  const server = await serveAnswers((_, response) => {
    response.write('<!doc');
    setTimeout(() => response.end('type html>Not found'), 20);
  });
  expect(await downloadFailure(server.url)).toMatch(/web page/);
});

test('fails clearly when the server is gone', async () => {
  hurryTimers();
  const server = await serveInTurn({ bytes });
  await server.close();
  expect(await downloadFailure(server.url)).toMatch(/did not answer/);
});

test.each([
  ['a request', () => undefined],
  ['a wait to retry', (response) => response.writeHead(503, { 'Retry-After': 10 }).end()],
] satisfies [string, (response: ServerResponse) => void][])(
  'rejects with the reason of an abort during %s',
  async (_, answer) => {
    const stop = new AbortController();
    const server = await serveAnswers((_, response) => {
      answer(response);
      setTimeout(() => stop.abort('stopped'), 50);
    });
    const outcome = downloadAll(server.url, { signal: stop.signal }).catch((reason) => reason);
    expect(await Promise.race([outcome, sleep(5000, 'still waiting', { ref: false })])).toBe('stopped');
  },
);

test('reads no faster than its consumer, who is no stall, and hangs up when that leaves', async () => {
  hurryTimers();
  let sent = 0;
  let closed: Promise<unknown> | undefined;
  const server = await serveAnswers((_, response) => {
    closed = once(response, 'close');
    const send = () => response.write(bytes, (error) => error || ((sent += bytes.length), send()));
    send();
  });
  let pieces = 0;
  for await (const piece of download(server.url)) {
    expect(piece.length).toBeGreaterThan(0);
    if (++pieces === 1) await sleep(1200);
    if (pieces === 10) break;
  }
  await closed;
  expect(server.requests).toHaveLength(1);
  // The file has no end; the system's socket buffers hold a few megabytes of it.
  expect(sent).toBeLessThan(32e6);
});
