import { expect, test } from 'vitest';
import type { IsofrontError } from '../../src/core/errors.ts';
import { perAxis, volumeOf, type Box, type Vec3 } from '../../src/core/grid/grid.ts';
import { allowedBox } from '../../src/jobs/source-points.ts';
import { seededRandom, UTM } from '../support/clouds.ts';
import { checkedRoute, cornersOf, roomAlong, route, scanOf, sheet } from '../support/route-scenes.ts';

const SEEDS = Array.from({ length: 20 }, (_, seed) => seed + 1);

/** A floor, a leaning wall across it with holes, and specks. The field has any box and any voxel size. */
async function randomScene(seed: number) {
  const random = seededRandom(seed);
  const within = (low: number, high: number) => low + (high - low) * random();
  const shift: Vec3 = random() < 0.5 ? UTM : [0, 0, 0];
  const at = (place: Vec3) => perAxis((axis) => place[axis] + shift[axis]);
  const holes = Array.from({ length: Math.floor(within(0.7, 3)) }, () => [
    within(0.5, 3.5),
    within(0.3, 2.5),
    within(0.3, 1.1),
  ]);
  const lean = [within(-0.15, 0.15), within(-0.15, 0.15)];
  const wallAt = (y: number, z: number) => 3 + lean[0] * (y - 2) + lean[1] * z;
  const spot = [within(1, 5), within(1, 3), within(0, 0.8)];
  const points = [
    ...sheet([0, 0, 0], [6, 4, 0], 0.125).filter(([x, y]) => Math.hypot(x - spot[0], y - spot[1]) > spot[2]),
    ...sheet([0, 0, 0], [0, 4, 3], 0.0625)
      .filter(([, y, z]) => holes.every(([y0, z0, radius]) => Math.hypot(y - y0, z - z0) > radius))
      .map(([, y, z]): Vec3 => [wallAt(y, z), y, z]),
    ...Array.from({ length: 6 }, (): Vec3 => [within(0, 6), within(0, 4), within(0, 3)]),
  ].sort(() => random() - 0.5);
  const box = {
    min: at([within(-0.5, 0.5), within(0, 0.8), within(-1, 0.5)]),
    max: at([within(5.5, 6.5), within(3.2, 4), within(2.2, 3)]),
  };
  const voxelSize = 0.16 * 5 ** (random() ** 2);
  const cover = [{ bounds: box }, { bounds: box }, { region: box }, { padding: within(0, 0.6) }][seed % 4];
  const radius = random() < 0.25 ? within(0, 0.1) : 0;
  const scene = await scanOf(points.map(at), { ...cover, voxelSize, radius });
  const [from, to] = [-1, 1].map((side) => {
    const [y, z] = [within(0.8, 3.2), within(0.5, 2.2)];
    return at([wallAt(y, z) + side * within(0.15, 1.9), y, z]);
  });
  const room = Math.min(...[from, to].map((end) => roomAlong([end, end], scene.positions))) - radius;
  const clearance = Math.max(0, room * within(0, 1.1));
  return { scene, from, to, room, clearance, voxelSize, radius, ground: random() < 0.3, floor: shift[2] };
}

/** The most room that a way along the edges of a lattice is sure to have, by brute force. */
function latticeRoom(positions: Float64Array, { min, max }: Box, ends: Vec3[]): number {
  const size = perAxis((axis) => Math.ceil((max[axis] - min[axis]) / 0.3) + 1);
  const strides = [1, size[0], size[0] * size[1]];
  const stepsOf = (node: number) => perAxis((axis) => Math.floor(node / strides[axis]) % size[axis]);
  const places = Array.from({ length: volumeOf(size) }, (_, node) =>
    perAxis((axis) => min[axis] + ((max[axis] - min[axis]) * stepsOf(node)[axis]) / (size[axis] - 1)),
  );
  const [first, last] = ends.map((end) =>
    end.reduce(
      (node, part, axis) =>
        node + strides[axis] * Math.round(((part - min[axis]) * (size[axis] - 1)) / (max[axis] - min[axis])),
      0,
    ),
  );
  const rooms = places.map((place) =>
    Math.sqrt(Math.max(0, roomAlong([place, place], positions) ** 2 - 0.15 ** 2)),
  );
  const best = rooms.map(() => -1);
  best[first] = Math.min(rooms[first], roomAlong([ends[0], places[first]], positions));
  const open = [first];
  for (const node of open)
    for (const [axis, stride] of strides.entries())
      for (const sign of [-1, 1]) {
        const [next, step] = [node + sign * stride, stepsOf(node)[axis] + sign];
        if (step < 0 || step >= size[axis] || Math.min(best[node], rooms[next]) <= best[next]) continue;
        best[next] = Math.min(best[node], rooms[next]);
        open.push(next);
      }
  return Math.min(best[last], roomAlong([ends[1], places[last]], positions));
}

test.each(SEEDS)(
  'claims only the room that is there, and finds what is, in random scene %d',
  async (seed) => {
    const { scene, from, to, room, clearance, voxelSize, radius, ground, floor } = await randomScene(seed);
    const ask = (size: number | 'widest') =>
      checkedRoute(scene, { from, to, ground, clearance: size }).catch((error: IsofrontError) => {
        if (error.name !== 'IsofrontError') throw error;
        return error;
      });
    if (clearance > room) {
      await expect(route(scene, { from, to, clearance })).rejects.toMatchObject({ code: 'invalid-argument' });
      return;
    }
    const [shortest, widest] = [await ask(clearance), await ask('widest')];
    for (const outcome of [shortest, widest]) {
      if ('code' in outcome) expect(outcome.code).toBe('no-route');
      else if (ground) for (const [, , z] of cornersOf(outcome.path)) expect(z).toBeGreaterThanOrEqual(floor);
    }
    if ('code' in shortest) {
      for (const bottleneck of shortest.bottlenecks ?? []) {
        expect(bottleneck.clearance).toBeLessThan(clearance);
        await checkedRoute(scene, { from, to, ground, clearance: bottleneck.clearance });
      }
      expect(shortest.bottlenecks !== undefined).toBe('path' in widest);
    }
    if (ground) return;
    const sure = latticeRoom(scene.positions, allowedBox(scene), [from, to]);
    if (sure > 2 * voxelSize) expect(widest).toHaveProperty('path');
    if ('code' in widest) return;
    expect(widest.minClearance + radius).toBeGreaterThan(sure - voxelSize);
    if (clearance <= widest.minClearance) expect(shortest).toHaveProperty('path');
  },
);
