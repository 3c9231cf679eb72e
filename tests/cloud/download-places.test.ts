import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { download } from '../../src/cloud/download.ts';
import { downloadAll, downloadFailure, hurryTimers, randomBytes } from '../support/downloads.ts';
import { serveAnswers, serveInTurn } from '../support/file-server.ts';

const bytes = randomBytes(6000);

/** Takes every place with downloads that have given their first piece. */
async function fillPlaces(url: string, signal?: AbortSignal) {
  const running = Array.from({ length: 4 }, () => download(url, { signal })[Symbol.asyncIterator]());
  await Promise.all(running.map((each) => each.next()));
  return running;
}

test('runs four of seven slow downloads at once, and the wait is no stall', async () => {
  hurryTimers();
  let [open, most] = [0, 0];
  const server = await serveAnswers((_, response) => {
    most = Math.max(most, ++open);
    void (async () => {
      // In all longer than the hurried limit on a stall, which is a second.
      for (let at = 0; at < bytes.length; at += 500)
        await sleep(110, response.write(bytes.subarray(at, at + 500)));
      open--;
      response.end();
    })();
  });
  const results = await Promise.all(Array.from({ length: 7 }, () => downloadAll(server.url)));
  expect(results.every((result) => result.equals(bytes))).toBe(true);
  expect([most, server.requests.length]).toEqual([4, 7]);
});

test('a waiting download can be aborted, and one that is left frees its place', async () => {
  const server = await serveInTurn({ bytes });
  const running = await fillPlaces(server.url);
  const stop = new AbortController();
  const [aborted, next] = [downloadAll(server.url, { signal: stop.signal }), downloadAll(server.url)];
  stop.abort(new Error('enough'));
  await expect(aborted).rejects.toThrow('enough');
  await sleep(50);
  expect(server.requests).toHaveLength(4);
  await running[0].return!();
  expect(bytes.equals(await next)).toBe(true);
  for (const each of running) await each.return!();
});

test('an abort frees the place of a consumer that never comes back', async () => {
  const server = await serveInTurn({ bytes });
  const stop = new AbortController();
  await fillPlaces(server.url, stop.signal);
  stop.abort();
  expect(bytes.equals(await downloadAll(server.url))).toBe(true);
});

test('a failure frees its place', async () => {
  const server = await serveAnswers((_, response) => response.writeHead(404).end());
  for (let i = 0; i < 5; i++) expect(await downloadFailure(server.url)).toMatch(/404/);
});
