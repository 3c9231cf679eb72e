import { http, HttpResponse, type HttpResponseResolver } from 'msw';
import { setupServer } from 'msw/node';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { fileNameOf } from '../../src/cloud/download.ts';
import { downloadAll, downloadFailure, hurryTimers, randomBytes } from '../support/downloads.ts';

const ADDRESS = 'https://scans.example/quay.laz';
const FILE = randomBytes(50_000);
const server = setupServer();

beforeAll(() => server.listen({ onUnhandledRequest: 'error' }));
afterAll(() => server.close());

/** Gives each answer in turn, and from then on the last. Returns the `Range` header of each request. */
function answer(...resolvers: HttpResponseResolver[]) {
  const ranges: (string | null)[] = [];
  server.resetHandlers(
    http.get(ADDRESS, (info) =>
      (resolvers[ranges.push(info.request.headers.get('Range')) - 1] ?? resolvers.at(-1))(info),
    ),
  );
  return ranges;
}

const status =
  (code: number, headers = {}) =>
  () =>
    new HttpResponse('No.', { status: code, headers });
const HEADERS = { ETag: '"a"', 'Content-Length': String(FILE.length) };
const whole = () => new HttpResponse(FILE, { headers: HEADERS });
const cut = () => new HttpResponse(FILE.subarray(0, 20_000), { headers: HEADERS });

/** Answers a request for a range, after `alter` has had its way with the first and last byte. */
function partial(alter = (first: number) => [first, FILE.length - 1], claimed?: typeof alter) {
  return ({ request }: { request: Request }) => {
    const asked = Number(/\d+/.exec(request.headers.get('Range')!));
    const [first, last] = alter(asked);
    const range = `bytes ${(claimed ?? alter)(asked).join('-')}/${FILE.length}`;
    const headers = { ETag: '"a"', 'Content-Range': range };
    return new HttpResponse(FILE.subarray(first, last + 1), { status: 206, headers });
  };
}

test('gives the bytes, and progress up to their total', async () => {
  answer(whole);
  const onProgress = vi.fn();
  expect(FILE.equals(await downloadAll(ADDRESS, { onProgress }))).toBe(true);
  expect(onProgress).toHaveBeenLastCalledWith(FILE.length, FILE.length);
});

test.each([
  [404, /404.*Check the address/],
  [403, /403.*sign-in/],
  [206, /206/],
])('fails at once on status %i', async (code, message) => {
  const requests = answer(status(code));
  expect(await downloadFailure(ADDRESS)).toMatch(message);
  expect(requests).toHaveLength(1);
});

test.each([500, 503, 429])('tries five times on status %i', async (code) => {
  hurryTimers();
  const requests = answer(status(code));
  expect(await downloadFailure(ADDRESS)).toMatch(new RegExp(`scans.example/quay.laz.*${code}.*later`));
  expect(requests).toHaveLength(5);
});

test('outlasts passing errors, and heeds Retry-After within a limit', async () => {
  const waits = hurryTimers();
  answer(status(429, { 'Retry-After': '3' }), status(503, { 'Retry-After': '86400' }), status(500), whole);
  expect(FILE.equals(await downloadAll(ADDRESS))).toBe(true);
  expect(waits.filter((wait) => wait !== 20_000)).toEqual([3000, 10_000, 1000]);
});

test('takes a date for Retry-After, by the clock of the server', async () => {
  const waits = hurryTimers();
  const headers = { Date: 'Tue, 01 Jan 2030 10:00:00 GMT', 'Retry-After': 'Tue, 01 Jan 2030 10:00:07 GMT' };
  answer(status(503, headers), whole);
  await downloadAll(ADDRESS);
  expect(waits).toContain(7000);
});

test('keeps its bytes through an outage of minutes, and then does not blame CORS', async () => {
  const waits = hurryTimers(2000);
  const down = () => HttpResponse.error();
  const ranges = answer(cut, ...Array(100).fill(down), partial());
  expect(FILE.equals(await downloadAll(ADDRESS))).toBe(true);
  expect(waits.reduce((sum, wait) => sum + (wait % 20_000), 0)).toBeGreaterThan(300_000);
  expect(ranges.at(-1)).toBe('bytes=15904-');
  answer(cut, down);
  expect(await downloadFailure(ADDRESS)).toMatch(/^(?!.*CORS).*connection was lost/);
});

test('names CORS and the network when fetch just fails', async () => {
  hurryTimers();
  answer(() => HttpResponse.error());
  expect(await downloadFailure(ADDRESS)).toMatch(/CORS.*network/);
});

test('says at once that the device is offline', async () => {
  vi.stubGlobal('navigator', { onLine: false });
  onTestFinished(() => void vi.unstubAllGlobals());
  const requests = answer(() => HttpResponse.error());
  expect(await downloadFailure(ADDRESS)).toMatch(/offline/);
  expect(requests).toHaveLength(1);
});

test.each([
  ['text/html', '<h1>Sign in</h1>'],
  ['application/octet-stream', '\ufeff\n <!DOCTYPE html><title>Gone</title>'],
  ['text/plain', '<!-- portal -->\n<HTML>'],
])('refuses a web page sent as %s', async (type, page) => {
  answer(() => new HttpResponse(page, { headers: { 'Content-Type': type } }));
  expect(await downloadFailure(ADDRESS)).toMatch(/web page \(HTML\)/);
});

test('refuses a web page that answers a resumed request', async () => {
  hurryTimers();
  answer(cut, () => HttpResponse.html('<p>Sign in'));
  expect(await downloadFailure(ADDRESS)).toMatch(/web page/);
});

test('takes points that are only called HTML', async () => {
  answer(() => HttpResponse.html('1 2 3\n'));
  expect(String(await downloadAll(ADDRESS))).toBe('1 2 3\n');
});

test('resumes by Range, also where the server caps each range', async () => {
  hurryTimers();
  const ranges = answer(
    cut,
    partial((first) => [first, Math.min(first + 25_000, FILE.length - 1)]),
  );
  expect(FILE.equals(await downloadAll(ADDRESS))).toBe(true);
  expect(ranges).toEqual([null, 'bytes=15904-', 'bytes=36809-']);
});

test.each([
  ['starts elsewhere', partial((first) => [first + 1, FILE.length - 1])],
  [
    'is not what it claims',
    partial(
      (first) => [first - 1, FILE.length - 2],
      (first) => [first, FILE.length - 1],
    ),
  ],
  ['is refused', status(416)],
])('asks for the whole file when the range %s', async (_, resolver) => {
  hurryTimers();
  const ranges = answer(cut, resolver, whole);
  expect(FILE.equals(await downloadAll(ADDRESS))).toBe(true);
  expect(ranges).toEqual([null, 'bytes=15904-', null]);
});

test('makes its last try without Range', async () => {
  hurryTimers();
  answer(cut, ({ request }) => (request.headers.has('Range') ? HttpResponse.error() : whole()));
  expect(FILE.equals(await downloadAll(ADDRESS))).toBe(true);
});

test('repeats no credentials, and no URL that it cannot parse', async () => {
  expect(await downloadFailure('https://secret:secret@scans.example/quay.laz')).toMatch(/password/);
  expect(await downloadFailure('secret')).toMatch(/not valid/);
});

test.each([
  ['https://scans.example/2026/Kai%20Ost.laz?token=a/b#c', 'Kai Ost.laz'],
  ['https://scans.example/quay/', 'quay'],
  ['https://scans.example/100%.ply', '100%.ply'],
  ['https://scans.example?file=a.laz', 'scans.example'],
  ['data:text/plain,1 2 3', 'download'],
])('names %s', (url, name) => {
  expect(fileNameOf(url)).toBe(name);
});
