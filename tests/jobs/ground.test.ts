import { describe, expect, it } from 'vitest';
import { buildQuay, STATIONS } from '../../src/app/sample/quay.ts';
import { scan } from '../../src/app/sample/scanner.ts';
import type { IsofrontError } from '../../src/core/errors.ts';
import type { Vec3 } from '../../src/core/grid/grid.ts';
import { seededRandom, UTM } from '../support/clouds.ts';
import { expectRoomKept, placesOn, reading, sheet, siteOf, wall } from '../support/ground-scenes.ts';

const FROM: Vec3 = [2.5, 4, 0];
const TO: Vec3 = [9.5, 4, 0];
const TRUCK = { width: 2, height: 3 };
const FLOOR = sheet([0, 12], [0, 8], 0);
const NO_ROUTE = { code: 'no-route' };

/** A wall across the floor at x = 6, with a doorway. */
function doorway(ys: [number, number], height: number): Vec3[] {
  return [
    ...wall([6, 0], [6, ys[0]], [0, 5]),
    ...wall([6, ys[1]], [6, 8], [0, 5]),
    ...wall([6, ys[0]], [6, ys[1]], [height, 5]),
  ];
}

function failureOf(work: Promise<unknown>): Promise<IsofrontError> {
  return work.then(
    () => expect.unreachable('It found a route.'),
    (error: IsofrontError) => error,
  );
}

describe('a vehicle at a doorway', () => {
  it('goes straight through, with the exact room', async () => {
    const site = await siteOf([...FLOOR, ...doorway([2.6, 5.5], 3.3)]);
    const route = await site.route([2.5, 4, 1], TO, TRUCK);
    expect([...route.path]).toEqual([...FROM, ...TO]);
    expect(route.minClearance).toBeCloseTo(1.4, 9);
    expect(route.minHeadroom).toBeCloseTo(3.3, 9);
    expect(route.tightest[0]).toBeCloseTo(6, 9);
    expect(site.warnings).toEqual([]);
  });

  it('takes the shortest way round a jamb, in map coordinates', async () => {
    const moved = (place: Vec3) => place.map((part, axis) => part + UTM[axis]) as Vec3;
    const site = await siteOf([...FLOOR, ...doorway([5, 7.6], 3.3)].map(moved));
    const route = await site.route(moved(FROM), moved(TO), TRUCK);
    const far = Math.hypot(3.5, 1);
    const shortest = 2 * (Math.sqrt(far ** 2 - 1) + Math.atan2(1, 3.5) + Math.asin(1 / far));
    expect(route.length / shortest).toBeGreaterThanOrEqual(1);
    expect(route.length / shortest).toBeLessThan(1.02);
    expectRoomKept(site.positions, route, TRUCK, { gap: 0.1 });
  });

  it('is told the height, the width, or both, that would pass', async () => {
    const site = await siteOf([...FLOOR, ...doorway([3, 5.4], 2.8)], { voxelSize: 0.25 });
    const sizesFor = async (width: number, height: number) => {
      const { code, bottlenecks } = await failureOf(site.route(FROM, TO, { width, height }));
      expect(code).toBe('no-route');
      for (const size of bottlenecks!) {
        expect(Math.abs(size.place[0] - 6)).toBeLessThanOrEqual(width / 2);
        const passing = { width: size.width!, height: size.height! };
        expectRoomKept(site.positions, await site.route(FROM, TO, passing), passing, { gap: 0.1 });
      }
      return bottlenecks![0];
    };
    const nearly = expect.toSatisfy((width: number) => width <= 2.4 && width >= 2.4 - 0.25);
    expect(await sizesFor(2, 3)).toMatchObject({ width: 2, height: 2.8 });
    expect(await sizesFor(2.5, 2)).toMatchObject({ width: nearly, height: 2 });
    expect(await sizesFor(2.5, 3)).toMatchObject({ width: nearly, height: 2.8 });
  });

  it('finds the widest, within a voxel, through the wider of two gaps and at any angle', async () => {
    for (const angle of [0, 0.3, Math.PI / 4]) {
      const turned = ([x, y, z]: Vec3): Vec3 => [
        x * Math.cos(angle) - y * Math.sin(angle),
        x * Math.sin(angle) + y * Math.cos(angle),
        z,
      ];
      const piers = [
        ...wall([6, 0], [6, 3.5], [0, 2]),
        ...wall([6, 4.5], [6, 5.5], [0, 2]),
        ...wall([6, 7.3], [6, 8], [0, 2]),
      ];
      const site = await siteOf([...FLOOR, ...piers].map(turned));
      const vehicle = { width: 'widest', height: 3 } as const;
      const route = await site.route(turned(FROM), turned(TO), vehicle);
      expect(2 * route.minClearance).toBeGreaterThan(1.7);
      expect(
        Math.hypot(...route.tightest.map((part, axis) => part - turned([6, 6.4, 0])[axis])),
      ).toBeLessThan(1.3);
      expectRoomKept(site.positions, route, vehicle, { gap: 0.1 });
    }
  });

  it('names the gap as the bottleneck of the widest way, and not a corner that it rounds', async () => {
    const site = await siteOf(
      [...FLOOR, ...doorway([5.5, 7], 4), ...wall([3, 0], [3, 5], [0, 2]), ...wall([9, 3], [9, 8], [0, 2])],
      { voxelSize: 0.2 },
    );
    const { tightest } = await site.route([1.5, 1.5, 0], [10.5, 6.5, 0], { width: 'widest', height: 2 });
    expect(Math.hypot(tightest[0] - 6, tightest[1] - 6.25)).toBeLessThan(0.3);
  });

  it('does not slip between the points of a wall, however narrow', async () => {
    const site = await siteOf([...sheet([4, 8], [0, 2], 0), ...wall([6, 0], [6, 2], [0, 2])]);
    for (const width of [0.01, 'widest'] as const)
      await expect(site.route([5, 1, 0], [7, 1, 0], { width, height: 1 })).rejects.toMatchObject(NO_ROUTE);
  });

  it('stays in its bounds, and minds the lintel that they crop away', async () => {
    const bounds = { min: [1, 1, 0.5] as Vec3, max: [11, 5, 2] as Vec3 };
    const low = await siteOf([...FLOOR, ...doorway([2.6, 5.5], 2.8)], { voxelSize: 0.25, bounds });
    await expect(low.route(FROM, TO, TRUCK)).rejects.toMatchObject(NO_ROUTE);
    const aside = await siteOf([...FLOOR, ...doorway([4.5, 8], 4)], { voxelSize: 0.25, bounds });
    await expect(aside.route(FROM, TO, TRUCK)).rejects.toMatchObject(NO_ROUTE);
  });
});

describe('the ground', () => {
  const outcome = async (points: Vec3[], options = {}, to = TO, vehicle = TRUCK, unit?: string) => {
    const site = await siteOf(points, { voxelSize: 0.25, ...options }, unit);
    return site.route(FROM, to, vehicle).then(
      (route) => (
        expectRoomKept(site.positions, route, { step: unit ? 0.5 : 0.15, ...vehicle }, { gap: 0.6 }),
        'passes'
      ),
      (error: IsofrontError) => error.code ?? Promise.reject(error),
    );
  };
  const terrace = (height: number) => sheet([0, 12], [0, 8], (x) => (x > 6 ? height : 0));

  it('takes a kerb up to the step, which follows the unit', async () => {
    expect(await outcome(terrace(0.15), {}, [9.5, 4, 1])).toBe('passes');
    expect(await outcome(terrace(0.2), {}, [9.5, 4, 1])).toBe('no-route');
    expect(await outcome(terrace(-0.2))).toBe('no-route');
    expect(await outcome(terrace(0.2), {}, [9.5, 4, 1], { ...TRUCK, step: 0.25 } as typeof TRUCK)).toBe(
      'passes',
    );
    expect(await outcome(terrace(0.4), {}, [9.5, 4, 1], TRUCK, 'foot')).toBe('passes');
  });

  it.each([0.2, 0.4, 1])('takes a slope of one in five and no bank, with voxels of %d', async (voxelSize) => {
    const ramp = (slope: number) => sheet([0, 12], [0, 8], (x) => slope * Math.min(3, Math.max(0, x - 4.5)));
    expect(await outcome(ramp(0.2), { voxelSize }, [9.5, 4, 2])).toBe('passes');
    expect(await outcome(ramp(0.6), { voxelSize }, [9.5, 4, 2])).toBe('no-route');
    expect(await outcome(ramp(-0.6), { voxelSize })).toBe('no-route');
  });

  it('has a block just over a step as an obstacle, even in a coarse cell', async () => {
    const rail = sheet([6.2, 6.2], [0, 8], 0.2);
    for (const voxelSize of [0.25, 1])
      expect(await outcome([...FLOOR, ...rail], { voxelSize })).toBe('no-route');
  });

  it('crosses the gaps between sparse or random points, and no unseen strip', async () => {
    const random = seededRandom(3);
    const scattered = Array.from({ length: 4000 }, (): Vec3 => [
      12 * random(),
      8 * random(),
      0.01 * random(),
    ]);
    expect(await outcome(sheet([0, 12], [0, 8], 0, 0.4))).toBe('passes');
    expect(await outcome(scattered)).toBe('passes');
    expect(await outcome([...sheet([0, 6], [0, 8], 0, 0.04), ...sheet([6.2, 12], [0, 8], 0, 0.3)])).toBe(
      'passes',
    );
    expect(await outcome(FLOOR.filter(([x]) => Math.abs(x - 6) > 0.3))).toBe('no-route');
    expect(await outcome(scattered.filter(([x]) => Math.abs(x - 6) > 0.6))).toBe('no-route');
  });

  it("does not take an unseen strip before a wall's foot for ground", async () => {
    const map = await (
      await siteOf([...sheet([0, 6], [0, 8], 0), ...wall([6.8, 0], [6.8, 8], [0, 2])])
    ).map(FROM);
    expect([reading(map, 6, 4), reading(map, 6.2, 4)]).toEqual([Infinity, NaN]);
  });

  it.each([0.13, 0.3, 0.5])(
    'never hangs over the edge of a gangway, with voxels of %d',
    async (voxelSize) => {
      const gangway = [
        ...FLOOR.filter(([x]) => Math.abs(x - 6) > 1),
        ...sheet([5, 7], [3.03, 4.98], 0, 0.05),
      ];
      for (const below of [[], sheet([5, 7], [0, 8], -1)]) {
        const site = await siteOf([...gangway, ...below], { voxelSize });
        const { minClearance } = await site.route(FROM, TO, { width: 'widest', height: 2 });
        expect(2 * minClearance).toBeLessThanOrEqual(1.95);
        expect(2 * minClearance).toBeGreaterThanOrEqual(1.95 - voxelSize);
      }
    },
  );

  it('finds no holes in a floor of random points', async () => {
    const random = seededRandom(5);
    const floor = Array.from({ length: 30_000 }, (): Vec3 => [20 * random(), 10 * random(), 0]);
    const site = await siteOf(floor);
    const { minClearance } = await site.route([5, 5, 0], [15, 5, 0], TRUCK);
    expect(minClearance).toBeGreaterThan(4.6);
  });

  it('does not fill a hole beside the edge of the scan', async () => {
    const isHole = ([x, y]: Vec3) => x > 9.95 && x < 11.75 && y > 5.95 && y < 7.75;
    const map = await (await siteOf(FLOOR.filter((point) => !isHole(point)))).map(FROM);
    for (const [x, y] of sheet([10.4, 11.3], [6.4, 7.3], 0)) expect(reading(map, x, y)).toBeNaN();
  });

  it('keeps the whole vehicle off a hole that has one stray point', async () => {
    const site = await siteOf([...FLOOR.filter(([x, y]) => Math.hypot(x - 6, y - 4) > 0.8), [6, 4, 0]]);
    const route = await site.route(FROM, TO, TRUCK);
    for (const [x, y] of placesOn(route, 0.05)) expect(Math.hypot(x - 6, y - 4)).toBeGreaterThan(1.65);
  });

  it('lowers a roof for a vehicle that comes down a ramp to it', async () => {
    const ramp = sheet([0, 12], [0, 8], (x) => (2.5 - x) / 6);
    const beam = sheet([6, 6], [0, 8], 3.05 - 3.5 / 6);
    const { bottlenecks } = await failureOf(
      (await siteOf([...ramp, ...beam], { voxelSize: 0.25 })).route(FROM, TO, TRUCK),
    );
    expect(bottlenecks!.find(({ width }) => width === 2)!.height).toBeCloseTo(3.05 - 1 / 6, 1);
  });

  it('refuses a place with no ground, or outside the field, and stops when told to', async () => {
    const site = await siteOf(FLOOR, { voxelSize: 0.25 });
    const refusal = (message: RegExp) => ({
      code: 'invalid-argument',
      message: expect.stringMatching(message),
    });
    await expect(site.route(FROM, [12.8, 4, 0], TRUCK)).rejects.toMatchObject(
      refusal(/no ground under the route's end/),
    );
    await expect(site.route([2, 4, -1], TO, TRUCK)).rejects.toMatchObject(refusal(/lies above it, at z = 0/));
    await expect(site.route([0.5, 4, 0], TO, TRUCK)).rejects.toThrow(/no room to stand at the route's start/);
    await expect(site.map([40, 4, 0])).rejects.toMatchObject(refusal(/outside the field/));
    await expect(site.route(FROM, TO, TRUCK, AbortSignal.abort('stop'))).rejects.toBe('stop');
  });
});

describe('ground over ground', () => {
  // A road along y = 0 to 5 runs under a bridge at x = 2 to 6, turns, and climbs back along y = 6 to 10 onto it.
  const yard = [...sheet([-3, 30], [0, 5], 0, 0.15), ...sheet([25, 30], [5.1, 10], 0, 0.15)];
  const ramp = sheet([6.1, 24.9], [6, 10], (x) => Math.min(3.5, 0.19 * (25 - x)), 0.15);
  const piles = [1, 4].flatMap((y) => wall([2, y], [2.3, y], [0, 3.5]));
  const bridge = [...sheet([2, 6], [0, 10], 3.5, 0.15), ...sheet([2, 6], [0, 10], 3.2, 0.15), ...piles];
  const scene = siteOf([...yard, ...ramp, ...bridge], { voxelSize: 0.2 });

  it('leads from under a bridge onto it', async () => {
    const site = await scene;
    const route = await site.route([4, 2.5, 1], [4, 2.5, 4], TRUCK);
    expect([route.path[2], route.path.at(-1)]).toEqual([0, 3.5]);
    expect(route.length).toBeGreaterThan(48);
    expect(route.minHeadroom).toBeCloseTo(3.2, 9);
    expectRoomKept(site.positions, route, TRUCK, { gap: 0.2 });
  });

  it('maps the level with the least headroom, and says so', async () => {
    const site = await scene;
    const map = await site.map([4, 2.5, 4]);
    expect([reading(map, 4, 2.5), reading(map, 4, 8), reading(map, 15, 5.5)]).toEqual([
      Math.fround(3.2),
      Infinity,
      NaN,
    ]);
    expect(site.warnings).toEqual([expect.stringContaining('runs over itself')]);
  });

  it('keeps to one storey of several', async () => {
    const partition = wall([6, 0], [6, 8], [0, 3]);
    const site = await siteOf(
      [...FLOOR, ...partition, ...sheet([0, 12], [0, 8], 3), ...sheet([0, 12], [0, 8], 5.6)],
      { voxelSize: 0.25 },
    );
    const van = { width: 2, height: 2 };
    expect((await site.route([2.5, 4, 4], [9.5, 4, 3], van)).minHeadroom).toBeCloseTo(2.6, 9);
    await expect(site.route(FROM, TO, van)).rejects.toMatchObject(NO_ROUTE);
    await expect(site.route(FROM, [2.5, 4, 3], van)).rejects.toMatchObject(NO_ROUTE);
    const map = await site.map(FROM);
    expect([reading(map, 3, 4), reading(map, 9, 4)]).toEqual([3, NaN]);
  });
});

it('does not see the sky between the points of a roof, but through its opening', async () => {
  const roof = sheet([0, 6], [0, 8], (x, y) => (Math.hypot(x - 3, y - 6) < 1.8 ? NaN : 2.5), 0.3);
  const map = await (await siteOf([...FLOOR, ...roof])).map(FROM);
  for (const [x, y] of sheet([0, 6], [0, 4], 0)) expect(reading(map, x, y)).toBe(2.5);
  expect([reading(map, 3, 6), reading(map, 6.3, 2), reading(map, 12.5, 2)]).toEqual([
    Infinity,
    Infinity,
    NaN,
  ]);
});

it('keeps its stated room in seeded scenes of posts, beams and rolling ground', async () => {
  let found = 0;
  for (let seed = 1; seed <= 16; seed++) {
    const random = seededRandom(seed);
    const between = (low: number, high: number) => low + (high - low) * random();
    const [wave, phase] = [between(0, 0.25), between(0, 6)];
    const level = (x: number, y: number) => wave * Math.sin(x / 2 + phase) * Math.cos(y / 3);
    const points = sheet([0, 12], [0, 8], level, between(0.08, 0.2));
    for (let i = 0; i < 6; i++) {
      const [x, y, low] = [between(4, 8), between(0, 8), i % 2 ? -0.3 : between(1, 3)];
      points.push(...wall([x, y], [x + between(-1, 1), y + between(0.1, 1.5)], [low, low + between(0.8, 2)]));
    }
    const site = await siteOf(points, { voxelSize: between(0.08, 0.5) });
    const vehicle = { width: seed % 4 ? between(0.3, 2) : ('widest' as const), height: between(1, 3) };
    const route = await site
      .route([2, between(2, 6), 1], [10, between(2, 6), 1], vehicle)
      .catch((error: unknown) => void expect(error).toMatchObject(NO_ROUTE));
    if (!route) continue;
    found++;
    expectRoomKept(site.positions, route, vehicle, { gap: 0.2 });
    for (const [x, y, z] of placesOn(route, 0.1)) expect(Math.abs(z - level(x, y))).toBeLessThan(0.04);
  }
  expect(found).toBeGreaterThanOrEqual(12);
});

it("takes 2.5 × 3.4 m through the sample's doorway, and tells 2.5 × 4 m its 3.6", async () => {
  const site = await siteOf(Float64Array.from(scan(buildQuay(), STATIONS, 1).positions), {});
  const ends = [
    [19, 9, 3.5],
    [9, 16, 3.5],
  ] as [Vec3, Vec3];
  const truck = { width: 2.5, height: 3.4 };
  const route = await site.route(...ends, truck);
  expectRoomKept(site.positions, route, truck, { gap: 0.4 });
  const [{ place, width, height }, ...others] = (
    await failureOf(site.route(...ends, { ...truck, height: 4 }))
  ).bottlenecks!;
  expect([width, others]).toEqual([2.5, []]);
  expect(Math.hypot(place[0] - 9, place[1] - 12)).toBeLessThan(1.6);
  const map = await site.map(ends[0]);
  for (const [x, y] of [...sheet([26.9, 27.6], [15, 17], 0), ...sheet([2, 22], [7.2, 11.2], 0)])
    expect(reading(map, x, y)).toBe(Infinity);
  for (const free of [route.minHeadroom!, height!, reading(map, 9, 12.1)]) {
    expect(free).toBeLessThanOrEqual(3.61);
    expect(free).toBeGreaterThanOrEqual(3.55);
  }
});
