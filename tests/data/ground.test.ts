import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { openCloud } from '../../src/cloud/scan.ts';
import { perAxis, type Vec3 } from '../../src/core/grid/grid.ts';
import { bytesSource } from '../../src/formats/bytes/byte-source.ts';
import { seededRandom } from '../support/clouds.ts';
import { dataPath } from '../support/data-folder.ts';
import { readOptions } from '../support/files.ts';
import { expectRoomKept, siteOf } from '../support/ground-scenes.ts';

const ROUTES = Number(process.env.ISOFRONT_ROUTES ?? 25);

async function readScan(name: string) {
  const bytes = bytesSource(readFileSync(dataPath(name)), name);
  const cloud = await openCloud({ type: 'file', bytes }, readOptions);
  const positions = new Float64Array(3 * cloud.info.points);
  let filled = 0;
  for await (const batch of cloud.batches()) {
    positions.set(batch.positions, filled);
    filled += batch.positions.length;
  }
  return { positions, unit: cloud.info.unit };
}

it.each([
  { name: 'demo-autzen-trim.laz', vehicle: { width: 8, height: 13, step: 0.15 / 0.3048 }, gap: 8, far: 120 },
  { name: 'demo-brighton-beach.laz', vehicle: { width: 2.5, height: 4, step: 0.15 }, gap: 1, far: 15 },
])(
  'seeded routes on $name stay on the ground and keep their stated room',
  async ({ name, vehicle, gap, far }) => {
    const { positions, unit } = await readScan(name);
    const { voxel } = await siteOf(positions, {}, unit);
    const random = seededRandom(1);
    const anyPoint = () => {
      const at = 3 * Math.floor((random() * positions.length) / 3);
      return [...positions.subarray(at, at + 3)] as Vec3;
    };
    let found = 0;
    for (let tries = 0; found < ROUTES && tries < 10 * ROUTES; tries++) {
      const from = anyPoint();
      let to = anyPoint();
      while (Math.hypot(to[0] - from[0], to[1] - from[1]) > far) to = anyPoint();
      const corner = (pick: typeof Math.min, margin: number) =>
        perAxis((axis) => pick(from[axis], to[axis]) + margin);
      const bounds = { min: corner(Math.min, -far / 3), max: corner(Math.max, far / 3) };
      const site = await siteOf(positions, { voxelSize: voxel, bounds }, unit);
      const route = await site.route(from, to, vehicle).catch(({ code }) => {
        expect(['no-route', 'invalid-argument']).toContain(code);
      });
      if (!route) continue;
      found++;
      expectRoomKept(positions, route, vehicle, { gap, rough: vehicle.step });
    }
    expect(found).toBe(ROUTES);
  },
);
