import { describe, expect, it } from 'vitest';
import { perAxis, type Vec3 } from '../../src/core/grid/grid.ts';
import { cpuEngine } from '../../src/cpu/engine.ts';
import { MemoryCheckpoints } from '../../src/core/solver/memory-checkpoints.ts';
import { seededRandom, UTM } from '../support/clouds.ts';
import { ball, checkedRoute, roundBall, route, sceneOf, wall } from '../support/route-scenes.ts';
import { solveTimes } from '../support/solve.ts';
import { speedVolume, unitGrid } from '../support/speed-maps.ts';

const ROOM: Vec3 = [20, 20, 8];
const ACROSS = { from: [-16, 0, 0] as Vec3, to: [16, 0, 0] as Vec3 };

function expectNear(length: number, shortest: number) {
  expect(Math.abs(length / shortest - 1)).toBeLessThanOrEqual(0.03);
}

function refusal(code: string, message: RegExp) {
  return { code, message: expect.stringMatching(message) };
}

/** The way across the wall at x = 0, round an upright edge at this y. */
function roundEdge(y: number, clearance: number, reach = 16) {
  return roundBall(clearance, [-reach, -y, 0], [reach, -y, 0], 2 * Math.PI - 2 * Math.atan2(reach, y));
}

describe('the shortest route', () => {
  it.each([{}, { update: 'godunov' as const }, { band: 4 }, { radius: 1.5 }])(
    'goes round a ball, also from dead behind it, in a field with %o',
    async (options) => {
      const scene = await sceneOf(ball(6), [18, 18, 18], options);
      const radius = 9 + ('radius' in options ? options.radius! : 0);
      for (const [from, to] of [
        [ACROSS.from, ACROSS.to],
        [
          [-12, -12, -12],
          [12, 12, 12],
        ],
        [
          [-14.3, 6.1, -3.7],
          [11.2, -9.4, 7.9],
        ],
      ] as Vec3[][]) {
        const found = await checkedRoute(scene, { from, to, clearance: 3 });
        expectNear(found.length, roundBall(radius, from, to));
        expect(found.minClearance).toBeCloseTo(3, 1);
      }
    },
  );

  it.each([0, 0.3, 0.7, 1, 2.5])(
    "goes round a wall's edge, not through it, at clearance %d",
    async (clearance) => {
      const half: Vec3 = [30, 14, 8];
      const scene = await sceneOf(
        wall(0, half, (y) => y <= 8),
        half,
      );
      const { length } = await checkedRoute(scene, { from: [-28, 0, -7], to: [28, 0, 7], clearance });
      expectNear(length, Math.hypot(roundEdge(8, clearance, 28), 14));
      expect(length).toBeGreaterThan(Math.hypot(roundEdge(8, 0, 28), 14));
    },
  );

  it('takes a narrow hole if it fits, else a wide one aside, else none', async () => {
    const scene = await sceneOf(
      wall(0, ROOM, (y, z) => Math.hypot(y, z) >= 2 && Math.hypot(y - 12, z) >= 6),
      ROOM,
    );
    const straight = await checkedRoute(scene, { ...ACROSS, clearance: 1.8 });
    expect(straight).toMatchObject({ length: 32, tightest: [0, 0, 0] });
    for (const clearance of [2.3, 5]) {
      const aside = await checkedRoute(scene, { ...ACROSS, clearance });
      expectNear(aside.length, roundEdge(6, clearance));
      expect(Math.hypot(aside.tightest[0], aside.tightest[1] - 6)).toBeLessThan(clearance + 1);
    }
    const checkpoints = new MemoryCheckpoints();
    await expect(route(scene, { ...ACROSS, clearance: 6.3 }, { checkpoints })).rejects.toMatchObject({
      code: 'no-route',
    });
    expect(await checkpoints.load()).toBeUndefined();
  });

  it('finds a hole with one voxel to spare, wherever it lies among the nodes', async () => {
    const random = seededRandom(3);
    const half: Vec3 = [8, 10, 6];
    for (let trial = 0; trial < 5; trial++) {
      const [x, y0, z0, clearance] = [random(), 3 + random(), random(), 1.2 + 2 * random()];
      const scene = await sceneOf(
        wall(x, half, (y, z) => Math.hypot(y - y0, z - z0) >= clearance + 1),
        half,
      );
      await checkedRoute(scene, { from: [-7, -8, 1], to: [7, -8, -2], clearance });
    }
  });

  it('finds a hole with a tenth of a voxel to spare when nodes run through its middle', async () => {
    const half: Vec3 = [8, 10, 5];
    const scene = await sceneOf(
      wall(0, half, (y, z) => Math.hypot(y - 4, z) >= 3.1),
      half,
    );
    await checkedRoute(scene, { from: [-7, -8, 1], to: [7, -8, -2], clearance: 3 });
  });

  it('stops while tracing, and takes up the solved times', async () => {
    const scene = await sceneOf([[0, 0, 0]], ROOM);
    const [checkpoints, stopping] = [new MemoryCheckpoints(), new AbortController()];
    const options = { ...ACROSS, clearance: 2 };
    const progress = (phase: string) => phase === 'trace' && stopping.abort();
    await expect(
      route(scene, options, { checkpoints, progress, signal: stopping.signal }),
    ).rejects.toMatchObject({ name: 'AbortError' });
    expect(await checkpoints.load()).toBeDefined();
    expect(await route(scene, options, { checkpoints })).toEqual(await route(scene, options));
  });

  it('leaves a surface on the side where it starts', async () => {
    const scene = await sceneOf(
      wall(0.4, ROOM, (y) => y <= 8),
      ROOM,
    );
    for (const clearance of [0, 0.3]) {
      const { length } = await checkedRoute(scene, { from: [0.1, 0.5, 0.5], to: [0.7, 0.5, 0.5], clearance });
      expect(length).toBeGreaterThan(15);
    }
    await checkedRoute(scene, { from: [0.4, 0, 0], to: [5, 12, 3], clearance: 0 });
  });

  it('keeps the clearance among random balls, slanted plates and specks, at map coordinates', async () => {
    const random = seededRandom(5);
    const onMap = (place: Vec3) => perAxis((axis) => UTM[axis] + 0.05 * place[axis]);
    const within = (reach: number) => perAxis(() => reach * (2 * random() - 1));
    for (let trial = 0; trial < 6; trial++) {
      const [centre, slope] = [within(4), within(1)];
      const points = [
        ...ball(3).map((point) => perAxis((axis) => point[axis] + centre[axis])),
        ...wall(0, [0, 5, 5], () => true).map(([, y, z]): Vec3 => [
          slope[0] + slope[1] * y + slope[2] * z,
          y,
          z,
        ]),
        ...Array.from({ length: 15 }, () => within(7)),
      ];
      const scene = await sceneOf(points.map(onMap), ROOM, {
        voxelSize: 0.05,
        bounds: { min: onMap([-16, -13, -13]), max: onMap([16, 13, 13]) },
        update: trial % 2 ? 'godunov' : 'nearest-point',
      });
      const [, y, z] = within(4);
      const ends = { from: onMap([-15, y, z]), to: onMap([15, -y, -z]) };
      await checkedRoute(scene, { ...ends, clearance: 0.05 * 3.5 * random() });
    }
  });

  it('stays put when the ends are the same', async () => {
    const scene = await sceneOf([[0, 0, 0]], [6, 6, 6]);
    const found = await checkedRoute(scene, { from: [3, 4, 0], to: [3, 4, 0], clearance: 5 });
    expect(found).toMatchObject({ length: 0, minClearance: 5, tightest: [3, 4, 0] });
  });
});

describe('a route in a field too large to solve whole', () => {
  const half: Vec3 = [100, 100, 4];
  const options = { ...ACROSS, clearance: 2 };
  const small = (maxBricks: number) => ({ engine: { ...cpuEngine, maxBricks } });
  const longWall = () =>
    sceneOf(
      wall(0, [0, 30, 4], (y) => y <= 25),
      half,
      { band: 3 },
    );

  it('grows its box until the route is the shortest, or is refused', async () => {
    const scene = await longWall();
    expectNear((await checkedRoute(scene, options, small(600))).length, roundEdge(25, 2));
    for (const maxBricks of [10, 200])
      await expect(route(scene, options, small(maxBricks))).rejects.toMatchObject({
        code: 'grid-too-large',
      });
  });

  it('warns when a shorter route may lie outside the box', async () => {
    const baffles = [-6, 6].flatMap((x) => wall(x, [0, 30, 4], (y) => y * Math.sign(x) <= 6));
    const warnings: string[] = [];
    const warn = (message: string) => warnings.push(message);
    await checkedRoute(await sceneOf(baffles, half, { band: 3 }), options, { ...small(60), warn });
    expect(warnings).toEqual([expect.stringMatching(/shorter route may lie outside/)]);
  });

  it('knows that a closed room has no way in', async () => {
    const scene = await sceneOf(ball(4), half, { band: 3 });
    await expect(route(scene, { ...options, to: [0, 0, 0] }, small(200))).rejects.toMatchObject({
      code: 'no-route',
    });
  });

  it('resumes in the box where it stopped, to the same route', async () => {
    const scene = await longWall();
    const [checkpoints, stopping] = [new MemoryCheckpoints(), new AbortController()];
    let boxes = 0;
    const show = () => {
      if (++boxes === 3) stopping.abort();
      return () => undefined;
    };
    const context = { ...small(600), checkpoints, show };
    await expect(route(scene, options, { ...context, signal: stopping.signal })).rejects.toMatchObject({
      name: 'AbortError',
    });
    expect(await checkpoints.load()).toBeDefined();
    expect(await route(scene, options, context)).toEqual(await route(scene, options, small(600)));
    expect([boxes, await checkpoints.load()]).toEqual([4, undefined]);
  });
});

describe('a route that cannot be asked for', () => {
  it.each([
    [{ from: [1, 0, 0] }, /start, at \(1, 0, 0\), is 0.5 from the scan, inside the clearance of 2/],
    [{ to: [0, 2.4, 0] }, /end, .* inside the clearance/],
    [{ to: [99, 0, 0] }, /end, .* outside the grid/],
    [{ from: [NaN, 0, 0] }, /start, .* outside the grid/],
    [{ clearance: 3.5 }, /band of 3 is narrower/],
    [{ clearance: -1 }, /0 or more/],
  ])('is refused for %o', async (change, message) => {
    const scene = await sceneOf([[0, 0, 0]], ROOM, { band: 3, radius: 0.5 });
    await expect(route(scene, { ...ACROSS, clearance: 2, ...(change as object) })).rejects.toMatchObject(
      refusal('invalid-argument', message),
    );
  });

  it('is refused in a field of travel times', async () => {
    const { field } = await solveTimes(
      cpuEngine,
      speedVolume(unitGrid(4, 4, 4), () => 1),
      [[0, 0, 0]],
      0,
    );
    await expect(
      route(
        { header: field.header, options: {}, points: () => [] },
        { from: [0, 0, 0], to: [1, 1, 1], clearance: 0 },
      ),
    ).rejects.toMatchObject(refusal('invalid-argument', /travel times/));
  });
});
