import { expect, it } from 'vitest';
import { HALF_VIEW, type CameraPose } from '../../../src/core/view/camera.ts';
import { perAxis, type Vec3 } from '../../../src/core/grid/grid.ts';
import { memoized } from '../../../src/core/memoized.ts';
import { PointLayer, type PointFrame } from '../../../src/view/points/layer.ts';
import { orderPoints } from '../../../src/view/points/order.ts';
import { depthMethodsOf } from '../../../src/view/points/programs.ts';
import { seededRandom, UTM } from '../../support/clouds.ts';
import { pictureOf, uploadPoints, workerGpu } from '../../support/point-pictures.ts';

const size = { width: 64, height: 32 };
const NEAR = 0.5;
const pose: CameraPose = { eye: UTM as Vec3, right: [0.8, -0.6, 0], up: [0, 0, 1], forward: [0.6, 0.8, 0] };
const UNIT = (2 * HALF_VIEW) / size.height;

/** A point by where it must appear, so that the references need no projection. */
interface Dot {
  x: number;
  y: number;
  distance: number;
  rgb: number[];
}

/** Every depth method, both kinds of sum and both shapes. */
const layers = memoized(async () => {
  const gpu = await workerGpu();
  return Promise.all(
    depthMethodsOf(gpu.device).map(async (depth, place) => {
      const [sums, shape] = place % 2 ? (['packed', 'hardware'] as const) : (['wide', 'software'] as const);
      return {
        name: `${depth}, ${sums}, ${shape}`,
        layer: await PointLayer.create(gpu, { depth, sums, shape }),
      };
    }),
  );
});

function positionOf({ x, y, distance }: Omit<Dot, 'rgb'>): Vec3 {
  const [across, up] = [(x - size.width / 2) * UNIT, (size.height / 2 - y) * UNIT];
  return perAxis(
    (axis) => UTM[axis] + distance * (pose.forward[axis] + across * pose.right[axis] + up * pose.up[axis]),
  );
}

async function frameOf(dots: Dot[], changes: Partial<PointFrame> = {}, colored = true): Promise<PointFrame> {
  const positions = Float64Array.from(dots.flatMap(positionOf));
  const colors = colored ? Uint8Array.from(dots.flatMap(({ rgb }) => rgb)) : undefined;
  const origin = positionOf({ x: 30, y: 10, distance: 10 });
  const buffers = uploadPoints((await workerGpu()).device, { positions, colors }, origin);
  return {
    buffers,
    pose,
    size,
    quality: 'fast',
    near: NEAR,
    upAxis: 2,
    ramp: [0, 1],
    lighting: false,
    ...changes,
  };
}

function boxOf(dots: Dot[]) {
  const along = (axis: number) => dots.map((dot) => positionOf(dot)[axis]);
  return {
    min: perAxis((axis) => Math.min(...along(axis))),
    max: perAxis((axis) => Math.max(...along(axis))),
  };
}

/** Runs of points in one pixel, from one to several subgroups long; some are outside the picture. */
function crowd(count: number, distance: (random: number) => number): Dot[] {
  const random = seededRandom(7);
  const dots: Dot[] = [];
  while (dots.length < count) {
    const [x, y] = [size.width, size.height].map((side) => Math.floor(random() * (side + 8)) - 4);
    for (let run = Math.ceil(300 * random() ** 12); run > 0; run--) {
      const rgb = perAxis(() => Math.floor(256 * random()));
      dots.push({
        x: x + 0.1 + 0.8 * random(),
        y: y + 0.1 + 0.8 * random(),
        distance: distance(random()),
        rgb,
      });
    }
  }
  return dots;
}

/** For each pixel, its visible points from the closest. */
function stacksOf(dots: Dot[]): Dot[][] {
  const stacks = Array.from({ length: size.width * size.height }, (): Dot[] => []);
  for (const dot of dots.toSorted((a, b) => a.distance - b.distance)) {
    if (dot.distance >= NEAR && dot.x >= 0 && dot.x < size.width && dot.y >= 0 && dot.y < size.height)
      stacks[Math.floor(dot.y) * size.width + Math.floor(dot.x)].push(dot);
  }
  return stacks;
}

const wordOf = ([red, green, blue]: number[]) => 0xff000000 + red + (green << 8) + (blue << 16);
const channel = (word: number, place: number) => (word >>> (8 * place)) & 255;
const largest = (values: number[]) => Math.max(...values.map(Math.abs));

/** A dot in the middle of every pixel. */
function wall(distance: (x: number) => number, rgb = [200, 200, 200]): Dot[] {
  return Array.from({ length: size.width * size.height }, (_, pixel) => {
    const [x, y] = [pixel % size.width, Math.floor(pixel / size.width)];
    return { x: x + 0.5, y: y + 0.5, distance: distance(x), rgb };
  });
}

it('runs the subgroup methods wherever the adapter has subgroups', async () => {
  const adapter = await navigator.gpu.requestAdapter();
  expect(await layers()).toHaveLength(adapter?.features.has('subgroups') ? 5 : 2);
});

it('shows the closest point of each pixel by every method, on map coordinates', async () => {
  // More than one submission's worth, some behind the eye or the near plane.
  const dots = crowd(70_000, (random) => (random < 0.05 ? 108 * random - 5 : 5 + 20 * random));
  const [frame, stacks] = [await frameOf(dots), stacksOf(dots)];
  for (const { name, layer } of await layers()) {
    const { colors, depths } = await pictureOf(layer, frame);
    expect([...colors], name).toEqual(stacks.map(([closest]) => (closest ? wordOf(closest.rgb) : 0)));
    const errors = stacks.map(([closest], pixel) => depths[pixel] - (closest ? NEAR / closest.distance : 0));
    expect(largest(errors), name).toBeLessThan(1e-7);
  }
});

it('blends the points within 1% of the closest, even 10,000 and 70,000 in one pixel', async () => {
  const random = seededRandom(3);
  const pile = (count: number, x: number, rgb: () => number[]) =>
    Array.from({ length: count }, () => ({ x, y: 3.5, distance: 5, rgb: rgb() }));
  const dots = [
    ...crowd(8000, (share) => 10 * 1.004 ** Math.floor(6 * share)),
    ...pile(10_000, 3.5, () => [256, 100, 30].map((top) => Math.floor(top * random()))),
    ...pile(70_000, 9.5, () => [255, 255, 255]),
  ];
  const frame = await frameOf(dots, { quality: 'high' });
  const means = stacksOf(dots).map((stack) => {
    const front = stack.filter(({ distance }) => distance <= 1.01 * stack[0].distance);
    return perAxis((place) => front.reduce((sum, { rgb }) => sum + rgb[place] / front.length, 0));
  });
  for (const { name, layer } of (await layers()).slice(0, 2)) {
    const { colors } = await pictureOf(layer, frame);
    const errors = means.flatMap((mean, pixel) =>
      mean.map((part, place) => channel(colors[pixel], place) - part),
    );
    expect(largest(errors), name).toBeLessThan(0.51);
  }
});

it('does not flicker where points tie, whatever their order', async () => {
  const random = seededRandom(5);
  const places = crowd(500, (share) => 8 + share);
  const dots = Array.from({ length: 12 }, () => places)
    .flat()
    .map((dot) => ({ ...dot, rgb: perAxis(() => Math.floor(256 * random())) }));
  for (const quality of ['fast', 'high'] as const) {
    const frames = await Promise.all(
      [dots, dots.toReversed()].map((order) => frameOf(order, { quality, lighting: true })),
    );
    const pictures = [];
    for (const { layer } of await layers())
      pictures.push(...(await Promise.all([...frames, frames[0]].map((frame) => pictureOf(layer, frame)))));
    expect(pictures[0].colors.some((color) => color !== 0)).toBe(true);
    expect(new Set(pictures.map(({ colors }) => colors.join())).size).toBe(1);
  }
});

it('keeps what is nearer in the targets', async () => {
  const [{ layer }] = await layers();
  const stepped = await frameOf(wall((x) => (x < 32 ? 5 : 15), [255, 0, 0]));
  const { colors } = await pictureOf(layer, stepped, await frameOf(wall(() => 10, [0, 0, 255])));
  expect([colors[10], colors[50]]).toEqual([wordOf([255, 0, 0]), wordOf([0, 0, 255])]);
});

it('shades the far side of a step, and not a wall that faces the eye', async () => {
  const [{ layer }] = await layers();
  const { colors } = await pictureOf(
    layer,
    await frameOf(
      wall((x) => (x < 32 ? 5 : 15)),
      { lighting: true },
    ),
  );
  expect([channel(colors[31], 0), channel(colors[33], 0)]).toEqual([200, 200]);
  expect(channel(colors[32], 0)).toBeLessThan(150);
});

it('colours a cloud without colour by its height along the up axis', async () => {
  const [{ layer }] = await layers();
  const dots = wall((x) => 10 + (x % 3));
  for (const upAxis of [1, 2] as const) {
    const heights = dots.map((dot) => positionOf(dot)[upAxis]);
    const ramp: [number, number] = [Math.min(...heights), Math.max(...heights)];
    const { colors } = await pictureOf(layer, await frameOf(dots, { upAxis, ramp }, false));
    const greens = [...heights.keys()]
      .sort((a, b) => heights[a] - heights[b])
      .map((pixel) => channel(colors[pixel], 1));
    expect(greens.filter((green, place) => green < greens[place - 1] - 1)).toEqual([]);
    expect(greens.at(-1)! - greens[0]).toBeGreaterThan(100);
  }
});

it('closes the gaps of a close-up, and of a draft', async () => {
  const random = seededRandom(9);
  // One point for every 20 pixels, on a wall three times as wide and high as the picture.
  const dots = Array.from({ length: 920 }, () => {
    const [x, y] = [size.width, size.height].map((side) => side * (3 * random() - 1));
    return { x, y, distance: 10, rgb: [9, 9, 9] };
  });
  const frame = await frameOf(dots);
  const buffers = await orderPoints(await workerGpu(), frame.buffers, boxOf(dots));
  const [{ layer }] = await layers();
  for (const maxPoints of [Infinity, 300]) {
    const { colors } = await pictureOf(layer, { ...frame, buffers, maxPoints });
    expect(colors.filter((color) => color === wordOf([9, 9, 9])).length / colors.length).toBeGreaterThan(
      0.95,
    );
  }
});

it('skips the batches whose spheres are out of sight, and so loses no pixel', async () => {
  const random = seededRandom(11);
  // Tight clumps all round the eye and across the picture's edges, and a last batch that is not full.
  const dots = Array.from({ length: 60 }, () => {
    const [x, y] = [size.width, size.height].map((side) => side * (4 * random() - 1.5));
    const [distance, rgb] = [14 * random() - 3, perAxis(() => Math.floor(256 * random()))];
    return Array.from({ length: 150 }, () => ({ x: x + 9 * random(), y: y + 9 * random(), distance, rgb }));
  }).flat();
  const gpu = await workerGpu();
  const frame = await frameOf(dots);
  const buffers = await orderPoints(gpu, frame.buffers, boxOf(dots));
  for (const { name, layer } of (await layers()).slice(0, 2)) {
    const all = await pictureOf(layer, { ...frame, buffers: { ...buffers, hasSpheres: false } });
    expect(all.colors.filter(Boolean).length).toBeGreaterThan(200);
    expect(await pictureOf(layer, { ...frame, buffers }), name).toEqual(all);
  }

  const behind = Float32Array.from(
    { length: 4 * Math.ceil(dots.length / 128) },
    (_, i) => [-60, -80, 0, 1][i % 4],
  );
  gpu.device.queue.writeBuffer(buffers.points, 16 * dots.length, behind);
  const { colors } = await pictureOf((await layers())[0].layer, { ...frame, buffers });
  expect(colors.filter(Boolean)).toHaveLength(0);
});
