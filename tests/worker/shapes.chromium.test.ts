import { describe, expect, it } from 'vitest';
import type { DistanceSpec, Mesh, Route, Vec3 } from '../../src/index.ts';
import { UTM } from '../support/clouds.ts';
import { pauseWhileSolving } from '../support/long-job.ts';
import { freshDatabase, openRaw, openService } from '../support/service.ts';

const at = (x: number, y = 0, z = 0): Vec3 => [UTM[0] + x, UTM[1] + y, UTM[2] + z];
const POINT: DistanceSpec = {
  kind: 'distance',
  points: { positions: Float64Array.from(UTM) },
  padding: 4,
  resolution: 41,
};
const ROUTE = { kind: 'route', from: at(-3), to: at(3), clearance: 1.5 } as const;
/** Two tangents and an arc round a sphere of radius 1.5, from 3 away on either side. */
const SHORTEST = 2 * Math.sqrt(9 - 2.25) + (1.5 * Math.PI) / 3;

describe.each(['cpu', 'webgpu'] as const)('on %s', (engine) => {
  it('a route and a mesh wait for their field, and outlive it and the service', async () => {
    const database = freshDatabase();
    const first = await openService({ database, engine });
    const field = await first.submit(POINT);
    await field.pause();
    const jobs = [
      await first.submit({ ...ROUTE, field: field.id }),
      await first.submit({ kind: 'mesh', field: field.id, level: 2 }),
    ];
    await field.move(9);
    await field.resume();
    for (const job of jobs) await job.result();
    expect(await jobs[0].info()).toMatchObject({ engine, field: field.id, state: 'done' });
    await field.remove();
    await first.close();

    const second = await openService({ database });
    const route = await (await second.job<Route>(jobs[0].id)).result();
    expect(Math.abs(route.length / SHORTEST - 1)).toBeLessThan(0.03);
    expect(structuredClone(route).path.subarray(-3)).toEqual(Float64Array.from(ROUTE.to));
    expect(await (await route.export('csv')).text()).toContain(ROUTE.from.join(','));
    await expect(route.export('ply' as 'csv')).rejects.toMatchObject({ code: 'invalid-argument' });

    const mesh = await (await second.job<Mesh>(jobs[1].id)).result();
    const radii = Array.from(mesh.indices, (vertex) =>
      Math.hypot(...UTM.map((centre, axis) => mesh.positions[3 * vertex + axis] - centre)),
    );
    expect(Math.max(...radii.map((radius) => Math.abs(radius - 2)))).toBeLessThan(0.02);
    expect(await (await mesh.export('ply')).slice(0, 1000).text()).toContain(
      `element face ${mesh.indices.length / 3}\n`,
    );
  });

  it('a route that is paused while it is solved resumes to the same path', async () => {
    const service = await openService({ engine });
    const bounds = { min: at(-100, -2, -2), max: at(100, 2, 2) };
    const field = await service.submit({
      kind: 'distance',
      points: POINT.points,
      bounds,
      voxelSize: 0.125,
      engine: 'cpu',
    });
    const spec = { ...ROUTE, field: field.id, from: at(-99), to: at(99), clearance: 1 };
    const whole = await (await service.submit(spec)).result();
    const job = await service.submit(spec);
    const paused = await pauseWhileSolving(job);
    expect(paused.state).toBe('paused');
    expect(paused.storedBytes).toBeGreaterThan(0);
    await job.resume();
    expect((await job.result()).path).toEqual(whole.path);
    expect(whole.length).toBeCloseTo(198, 0);
  });
});

it('a job on a field that is missing, cancelled or no field says which', async () => {
  const service = await openService({ engine: 'cpu' });
  await expect(service.submit({ ...ROUTE, field: 'nothing' })).rejects.toMatchObject({
    code: 'job-not-found',
  });
  const field = await service.submit({ ...POINT, resolution: 200 });
  await field.pause();
  const route = await service.submit({ ...ROUTE, field: field.id });
  await field.cancel();
  await expect(route.result()).rejects.toMatchObject({ message: expect.stringContaining('cancelled') });
  await expect(service.submit({ kind: 'mesh', field: route.id, level: 1 })).rejects.toMatchObject({
    message: expect.stringContaining('has no field'),
  });
});

it('a damaged field, and a damaged mesh, are computed again', async () => {
  const database = freshDatabase();
  const service = await openService({ database, engine: 'cpu' });
  const { db, keys } = await openRaw(database);
  const field = await service.submit(POINT);
  await field.result();
  await db.delete('chunks', (await keys(field.id, 'page'))[0]);
  const job = await service.submit({ kind: 'mesh', field: field.id, level: 2 });
  const mesh = await job.result();
  await db.delete('chunks', (await keys(job.id, 'result-indices'))[0]);
  expect((await job.result()).indices).toEqual(mesh.indices);
  expect((await job.info()).warnings).toHaveLength(2);
});
