import { expect } from 'vitest';
import type { ServiceOptions } from '../../src/index.ts';
import { seededRandom } from '../support/clouds.ts';
import { faultyWorker, openRaw, openService, openSpy } from '../support/service.ts';

/** The records that the reader of LAS decodes at once. */
export const CHUNK_POINTS = 65_536;

/** A LAS 1.2 file with true bounds, whose points move along x, so that every chunk matters to the field. */
export function lasStrip(points: number): File {
  const random = seededRandom(3);
  const view = new DataView(new ArrayBuffer(227 + 20 * points));
  const [min, max] = [Array<number>(3).fill(Infinity), Array<number>(3).fill(-Infinity)];
  for (let i = 0; i < points; i++) {
    for (let axis = 0; axis < 3; axis++) {
      const value = Math.floor(axis === 0 ? (40_000 * i) / points : 8000 * random());
      view.setInt32(227 + 20 * i + 4 * axis, value, true);
      min[axis] = Math.min(min[axis], value);
      max[axis] = Math.max(max[axis], value);
    }
  }
  new Uint8Array(view.buffer).set(new TextEncoder().encode('LASF'));
  view.setUint16(24, 0x0102);
  view.setUint16(94, 227, true);
  view.setUint32(96, 227, true);
  view.setUint16(105, 20, true);
  view.setUint32(107, points, true);
  const bounds = max.flatMap((high, axis) => [high, min[axis]]);
  [1, 1, 1, 0, 0, 0, ...bounds].forEach((value, i) => view.setFloat64(131 + 8 * i, value, true));
  return new File([view.buffer], 'strip.las');
}

/** A service on the CPU with no helpers, so that its spy hears everything in order. */
export async function openSpied(options: ServiceOptions, faults: Record<string, number> = {}) {
  const spy = openSpy();
  const workerUrl = faultyWorker({ spy: spy.name, spyOnReads: 1, ...faults });
  return { spy, service: await openService({ engine: 'cpu', threads: 1, workerUrl, ...options }) };
}

export async function expectEmpty(database: string) {
  const { db } = await openRaw(database);
  for (const store of ['jobs', 'scans', 'surveys', 'chunks'])
    expect(await db.getAllKeys(store), store).toEqual([]);
}

/** Changes one bit of the first chunk of a part, and leaves its checksum. */
export async function damage(database: string, owner: string, part: string) {
  const { db } = await openRaw(database);
  const key = [owner, part, 0, 0];
  const chunk = (await db.get('chunks', key)) as { bytes: Blob | ArrayBuffer };
  const bytes = new Uint8Array(await new Blob([chunk.bytes]).arrayBuffer());
  bytes[bytes.length >> 1] ^= 1;
  await db.put(
    'chunks',
    { ...chunk, bytes: chunk.bytes instanceof Blob ? new Blob([bytes]) : bytes.buffer },
    key,
  );
}
