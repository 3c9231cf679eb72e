import { openDB } from 'idb';
import { expect, it } from 'vitest';
import type { Field } from '../../src/index.ts';
import { freshDatabase, openService } from '../support/service.ts';

/*
 * Builds a version 1 database word by word, with no help from src/storage, as docs/storage.md describes it.
 * Every later release must open it: add tests for new versions, and leave this one as it is.
 */

function chunkOf(bytes: ArrayBuffer) {
  const mix = (hash: number, word: number) => {
    const mixed = hash ^ Math.imul(word, 0x85ebca6b);
    return Math.imul((mixed << 13) | (mixed >>> 19), 0x9e3779b1);
  };
  const lanes = [bytes.byteLength, 1];
  const words = new Int32Array(bytes, 0, 2 * Math.floor(bytes.byteLength / 8));
  words.forEach((word, i) => (lanes[i % 2] = mix(lanes[i % 2], word)));
  return { bytes, checksum: [...lanes, ...new Uint8Array(bytes, words.byteLength)].reduce(mix, 0) >>> 0 };
}

const NODES = 256 * 512;
const POINT = Float64Array.of(101, 202, 303);
/** Two bricks along x, in slots 1 and 2. The point lies on node (2, 4, 6). */
const GRID = { size: [16, 8, 8], origin: [100, 200, 300], spacing: [0.5, 0.5, 0.5] };
const voxelsAt = (x: number, y: number, z: number) => Math.hypot(x - 2, y - 4, z - 6);

const bitsOf = (value: number) => new Int32Array(Float32Array.of(value).buffer)[0];

/** A row of eight numbers: its width in bits, then the numbers, folded and packed. */
function row(numbers: number[]) {
  if (numbers.every((number) => number === 0)) return [0];
  const folded = numbers.map((number) => BigInt(number < 0 ? -2 * number - 1 : 2 * number));
  const widest = Math.max(...folded.map((number) => (number ? number.toString(2).length : 0)));
  const width = widest > 24 ? 32 : widest;
  const packed = folded.reduce((all, number, i) => all | (number << BigInt(i * width)), 0n);
  return [width, ...Array.from({ length: width }, (_, byte) => Number((packed >> BigInt(8 * byte)) & 255n))];
}

/** A page in which the first `solved` bricks hold the distance to site 0, some of them one step too high. */
function page(solved: number, update: string) {
  const isSolved = (n: number) => n >= 512 && n < 512 * (solved + 1);
  const distance = (n: number) =>
    bitsOf(isSolved(n) ? voxelsAt((n & 7) + 8 * ((n >> 9) - 1), (n >> 3) & 7, (n >> 6) & 7) : 2 ** 60);
  const value = (n: number) => distance(n) + Number(isSolved(n) && n % 5 === 0);
  const difference = (of: typeof value, back: number) => (n: number) =>
    of(n) - (n & (7 * back) ? of(n - back) : 0);
  const differences = [1, 8, 64].reduce(difference, value);
  const miss = (n: number) => (update === 'godunov' ? differences(n) | 0 : value(n) - distance(n));

  // A source is listed where it changes, and else repeats that of 1, 8 or 64 nodes before.
  const kinds = new Uint32Array(NODES / 16);
  for (const [n, kind] of [
    [512, 3],
    [520, 1],
    [576, 2],
    [512 * (solved + 1), 3],
  ])
    kinds[n >> 4] |= kind << (2 * (n & 15));
  const rows = Array.from({ length: NODES / 8 }, (_, r) =>
    row(Array.from({ length: 8 }, (_, x) => miss(8 * r + x))),
  );
  const sources = new Uint8Array(Uint32Array.of(...kinds, 2, 0, 0xffffffff).buffer);
  return Uint8Array.from([...sources, ...rows.flat(), 0, 0, 0, 0]).buffer;
}

function schedule(done: boolean) {
  const words = new Uint32Array(16 + 3 * 256).map((_, i) => (i >= 16 && (i - 16) % 3 === 0 ? 0xffffffff : 0));
  const five = bitsOf(5);
  words.set(done ? [3, 2, 0xffffffff, 0, 1, 2] : [3, 0, five, 0, 0, 1]);
  words.set(done ? [0xffffffff, 128, 3, 0xffffffff, 128, 3] : [0xffffffff, 128, 3, five, 1, 0], 16 + 3);
  return words.buffer;
}

async function buildVersion1(name: string, update: string) {
  const db = await openDB(name, 1, {
    upgrade(created) {
      created.createObjectStore('jobs', { keyPath: 'id' });
      created.createObjectStore('chunks');
      created.createObjectStore('devices');
    },
  });
  const put = async (id: string, part: string, bytes: ArrayBuffer, version = 0) => {
    await db.put('chunks', chunkOf(bytes), [id, part, 0, version]);
    return { part, size: bytes.byteLength };
  };
  for (const [order, state] of ['done', 'paused', 'queued'].entries()) {
    const id = `was-${state}`;
    const input =
      state === 'queued'
        ? {
            type: 'file',
            name: 'one.xyz',
            bytes: await put(id, 'input-0', new TextEncoder().encode('101 202 303\n').buffer),
          }
        : { type: 'arrays', precision: 64, positions: await put(id, 'input-0-positions', POINT.buffer) };
    const options = {
      kind: 'distance',
      voxelSize: 0.5,
      bounds: { min: GRID.origin, max: [107.5, 203.5, 303.5] },
    };
    const extent = { min: [...POINT], max: [...POINT] };
    const field = state !== 'queued' && {
      header: {
        grid: GRID,
        update,
        scale: 0.5,
        radius: 0,
        band: Infinity,
        extent,
        hasColor: false,
      },
      sites: await put(id, 'sites', Float32Array.of(2, 4, 6, 0).buffer),
      schedule: await put(id, 'schedule', schedule(state === 'done')),
      iteration: 3,
      versions: Uint32Array.of(3),
      pageBytes: Uint32Array.of((await put(id, 'page', page(state === 'done' ? 2 : 1, update), 3)).size),
    };
    const savedFraction = [1, 0.5, 0][order];
    await db.put('jobs', {
      id,
      order,
      name: id,
      options,
      inputs: [input],
      state,
      savedFraction,
      warnings: [],
      ...(field && { field }),
    });
  }
  db.close();
}

it.each(['cpu', 'webgpu'] as const)(
  'reads, resumes and runs the jobs of a version 1 database on %s',
  async (engine) => {
    const database = freshDatabase();
    await buildVersion1(database, 'nearest-point');
    const service = await openService({ database, engine });
    const jobs = await service.jobs();
    expect(jobs.map(({ id }) => id)).toEqual(['was-done', 'was-paused', 'was-queued']);
    expect(jobs[1]).toMatchObject({ state: 'paused', fraction: 0.5 });

    for (const { id } of jobs) {
      const job = await service.job(id);
      await job.resume();
      const field = await job.result();
      const errors = (await field.values()).map((value, n) =>
        Math.abs(value - 0.5 * voxelsAt(n & 15, (n >> 4) & 7, n >> 7)),
      );
      expect(field.grid).toEqual(GRID);
      expect(Math.max(...errors)).toBeLessThan(1e-5);
      expect((await job.info()).warnings).toEqual([]);
    }
  },
);

it('reads a version 1 field whose values are stored as differences', async () => {
  const database = freshDatabase();
  await buildVersion1(database, 'godunov');
  const field = await (
    await (await openService({ database, engine: 'cpu' })).job<Field>('was-done')
  ).result();
  const errors = (await field.values()).map((value, n) =>
    Math.abs(value - 0.5 * voxelsAt(n & 15, (n >> 4) & 7, n >> 7)),
  );
  expect(Math.max(...errors)).toBeLessThan(1e-6);
});

it('refuses a database from a newer release, and leaves it as it is', async () => {
  const database = freshDatabase();
  const newer = await openDB(database, 1000, {
    upgrade: (db) => void db.createObjectStore('future').put('kept', 1),
  });
  await expect(openService({ database })).rejects.toMatchObject({ code: 'storage-too-new' });
  expect([newer.version, [...newer.objectStoreNames], await newer.get('future', 1)]).toEqual([
    1000,
    ['future'],
    'kept',
  ]);
  newer.close();
});
