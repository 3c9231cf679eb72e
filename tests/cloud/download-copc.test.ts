import { expect, test } from 'vitest';
import { openCopcPart, type CopcPart } from '../../src/cloud/download-copc.ts';
import type { Box } from '../../src/core/grid/grid.ts';
import { bytesSource } from '../../src/formats/bytes/byte-source.ts';
import { sparseSource } from '../../src/formats/bytes/sparse-source.ts';
import { copcChunkBoxes } from '../../src/formats/las/copc.ts';
import { readLasHeader } from '../../src/formats/las/header.ts';
import { readChunkTable } from '../../src/formats/las/laz-chunks.ts';
import { hurryTimers, randomBytes } from '../support/downloads.ts';
import { sendFile, serveAnswers, serveInTurn } from '../support/file-server.ts';
import { COPC_CHUNK_BYTES, copcFile } from '../support/files-copc.ts';
import { geoKeysRecord } from '../support/files-las.ts';

const { bytes, points, offsets } = copcFile();
const headers = { 'Last-Modified': 'Tue, 01 Sep 2026 10:00:00 GMT' };
const CORNER: Box = { min: [610, 610, 610], max: [800, 800, 800] };

async function gather({ pieces }: CopcPart) {
  const all: Uint8Array[] = [];
  for await (const piece of pieces) all.push(piece);
  return Buffer.concat(all);
}

const bytesOf = ({ ranges }: CopcPart) =>
  Buffer.concat(ranges.map(([at, length]) => bytes.subarray(at, at + length)));

test.each([false, true])('fetches the index and one corner, Content-Range hidden: %s', async (hidesRange) => {
  let served = 0;
  const server = await serveInTurn({ bytes, headers, hidesRange, onBody: (length) => (served += length) });
  const part = (await openCopcPart(server.url, CORNER, {}))!;
  const stored = await gather(part);
  expect(part.size).toBe(bytes.length);
  expect(stored.equals(bytesOf(part))).toBe(true);
  expect(stored.length).toBeLessThan(0.06 * bytes.length);
  expect(served).toBeLessThan(0.25 * bytes.length);

  const source = sparseSource('quay.laz', part.size, part.ranges, bytesSource(stored));
  const header = await readLasHeader(source);
  expect(await readChunkTable(source, header, 0xffffffff)).toHaveLength(512);
  expect((await copcChunkBoxes(source, header))?.size).toBe(512);
  for (const at of offsets.filter((_, i) => points[i].every((value) => value > 600)))
    expect(bytes.subarray(at, at + COPC_CHUNK_BYTES).equals(await source.read(at, COPC_CHUNK_BYTES))).toBe(
      true,
    );
  expect(await source.read(part.size - 3, 100)).toHaveLength(3);
  await expect(source.read(offsets[100], COPC_CHUNK_BYTES)).rejects.toMatchObject({
    code: 'invalid-argument',
    message: expect.stringMatching(/Only a part of quay.laz.*URL again/),
  });
});

test('takes a box in converted heights', async () => {
  const inFeet = copcFile(undefined, [geoKeysRecord({ 1024: 1, 3072: 26915, 4099: 9002 })]);
  const server = await serveInTurn({ bytes: inFeet.bytes, headers });
  const box: Box = { min: [610, 610, 610 * 0.3048], max: [800, 800, 800 * 0.3048] };
  const { ranges } = (await openCopcPart(server.url, box, {}))!;
  const corner = inFeet.offsets.filter((_, i) => inFeet.points[i].every((value) => value > 600));
  expect(
    corner.map((at) =>
      ranges.some(([start, length]) => start <= at && at + COPC_CHUNK_BYTES <= start + length),
    ),
  ).toEqual(Array(8).fill(true));
});

test('goes on through cuts and passing errors', async () => {
  hurryTimers();
  const server = await serveAnswers((request, response, earlier) => {
    if (earlier % 5 === 0) response.writeHead(503).end();
    else sendFile(request, response, { bytes, headers, cutAfter: 9000 });
  });
  const part = (await openCopcPart(server.url, CORNER, {}))!;
  expect((await gather(part)).equals(bytesOf(part))).toBe(true);
});

test.each([
  ['date', { headers: { 'Last-Modified': 'Wed, 02 Sep 2026 10:00:00 GMT' } }],
  ['size', { bytes: Buffer.concat([bytes, Buffer.alloc(1)]) }],
])('fails if the %s of the file changes', async (_, change) => {
  const sending = { bytes, headers };
  const server = await serveInTurn(sending);
  const part = (await openCopcPart(server.url, CORNER, {}))!;
  Object.assign(sending, change);
  await expect(gather(part)).rejects.toMatchObject({
    code: 'network',
    message: expect.stringMatching(/changed/),
  });
});

test.each([
  ['a file that is not COPC', { bytes: randomBytes(9000), headers }],
  [
    'a CRS in degrees',
    { bytes: copcFile(undefined, [geoKeysRecord({ 1024: 2, 2048: 4326 })]).bytes, headers },
  ],
  ['a server that ignores Range', { bytes, headers, ranges: false }],
  ['a server that tells no versions apart', { bytes }],
])('leaves %s to a whole download', async (_, sending) => {
  const server = await serveInTurn(sending);
  expect(await openCopcPart(server.url, CORNER, {})).toBeUndefined();
  // The CRS may be among the extended records, at the end.
  expect(server.requests.length).toBeLessThanOrEqual(2);
});

test.each([400, 416, 501, 503])(
  'leaves a server that refuses Range with %i to a whole download',
  async (status) => {
    hurryTimers();
    const server = await serveAnswers((_, response) => response.writeHead(status).end());
    expect(await openCopcPart(server.url, CORNER, {})).toBeUndefined();
  },
);

test('leaves a box around nearly everything to a whole download', async () => {
  const server = await serveInTurn({ bytes, headers });
  expect(await openCopcPart(server.url, { min: [0, 0, 0], max: [750, 750, 750] }, {})).toBeUndefined();
});

test('rejects with the reason of an abort', async () => {
  const stop = new AbortController();
  const server = await serveAnswers(() => stop.abort(new Error('enough')));
  await expect(openCopcPart(server.url, CORNER, { signal: stop.signal })).rejects.toThrow('enough');
});
