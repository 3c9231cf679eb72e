import { expect, test } from 'vitest';
import { HALF_VIEW, poseOf, type Camera } from '../../../src/core/view/camera.ts';
import { perAxis } from '../../../src/core/grid/grid.ts';
import { sceneOf } from '../../../src/core/view/field.ts';
import { DEFAULT_OPTIONS } from '../../../src/core/view/picture.ts';
import { NEAR, type Frame } from '../../../src/view/render/frame.ts';
import { Renderer } from '../../../src/view/render/renderer.ts';
import { readBuffer, testDevice } from '../../support/gpu.ts';
import { SPHERE, sphereField, type SphereOptions } from '../../support/sphere-field.ts';

const size = { width: 128, height: 96 };
const OUTSIDE: Camera = { target: SPHERE.centre, distance: 4, azimuth: 0.7, elevation: 0.2 };

let compiled: Promise<Renderer> | undefined;

async function draw(options: SphereOptions, camera: Camera, offset: number | 'auto', radius = 0) {
  const device = await testDevice();
  const renderer = await (compiled ??= Renderer.create(device, 'rgba8unorm'));
  const field = sphereField(device, options);
  field.header.radius = radius;
  const frame: Frame = {
    field,
    scene: sceneOf(field.header),
    camera,
    options: { ...DEFAULT_OPTIONS, offset },
    size,
    traced: size,
    ratio: 1,
  };
  const targets = renderer.begin(frame);
  renderer.trace(frame, targets, 0, 41);
  renderer.trace(frame, targets, 41, size.height - 41);
  const read = (texture: GPUTexture) => {
    const usage = GPUBufferUsage.COPY_DST | GPUBufferUsage.COPY_SRC;
    const buffer = device.createBuffer({ size: size.width * size.height * 4, usage });
    const encoder = device.createCommandEncoder();
    encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow: size.width * 4 }, size);
    device.queue.submit([encoder.finish()]);
    return readBuffer(device, buffer);
  };
  const [depth, color] = await Promise.all([read(targets.depth), read(targets.color)]);
  field.buffers.destroy();
  const colorAt = (x: number, y: number) => [...new Uint8Array(color, 4 * (x + size.width * y), 4)];
  return { depth: new Float32Array(depth), colorAt };
}

/** Each pixel's ray in voxels: how near it passes the centre, how far along that is, and its hit. */
function rays(camera: Camera, depth: Float32Array) {
  const { eye, right, up, forward } = poseOf(camera);
  const toCentre = perAxis((axis) => (SPHERE.centre[axis] - eye[axis]) / SPHERE.voxel);
  return [...depth].map((stored, pixel) => {
    const x = ((2 * (pixel % size.width) + 1 - size.width) / size.height) * HALF_VIEW;
    const y = (1 - (2 * Math.floor(pixel / size.width) + 1) / size.height) * HALF_VIEW;
    const ray = perAxis((axis) => forward[axis] + x * right[axis] + y * up[axis]);
    const length = Math.hypot(...ray);
    const along = ray.reduce((sum, part, axis) => sum + (part / length) * toCentre[axis], 0);
    const passes = Math.sqrt(Math.max(0, Math.hypot(...toCentre) ** 2 - along ** 2));
    return { along, passes, range: (NEAR / stored) * length };
  });
}

const SHELL = SPHERE.radius / SPHERE.voxel;

// Along the normal, trilinear interpolation errs by up to 1 / (4 r), or 0.017 voxels, for the curvature, and
// by 0.012 more where a cell one voxel out still has a corner behind the shell.
test.each<[string, SphereOptions, Partial<Camera>, number | 'auto', number, number]>([
  ['a solved field', {}, {}, 'auto', 0, 1],
  ['a larger offset', {}, {}, 0.3, 0, 6],
  ['points with a radius', {}, {}, 0.05, 0.1, 3],
  ['a view along an axis', {}, { azimuth: 0, elevation: Math.PI / 2 }, 'auto', 0, 1],
  ['a field that is only seeded', { reach: 2.8, solving: true }, {}, 'auto', 0, 1],
  ['a banded field', { reach: 4, banded: true }, {}, 0.1, 0, 2],
])('hits the analytic sphere: %s', async (_, options, pose, offset, radius, level) => {
  const camera = { ...OUTSIDE, ...pose };
  const all = rays(camera, (await draw(options, camera, offset, radius)).depth);
  const outer = SHELL + level;
  const hits = all.filter(({ range }) => range < Infinity);
  const errors = hits.map(({ along, passes, range }) => Math.abs(Math.hypot(along - range, passes) - outer));
  expect(hits.length).toBeGreaterThan(1500);
  expect(Math.max(...errors)).toBeLessThan(0.03);
  expect(hits.filter(({ along, passes, range }) => passes < outer - 0.1 && range > along)).toEqual([]);
  expect(all.filter(({ passes, range }) => passes < outer - 0.1 && range === Infinity)).toEqual([]);
});

// The trilinear surface of this sphere, of radius 20, lies 1 / (6 r) = 0.008 voxels too low on average.
test('gradient-aided interpolation removes the error of curvature', async () => {
  const hits = rays(OUTSIDE, (await draw({}, OUTSIDE, 0.3)).depth).filter(({ passes }) => passes < SHELL);
  const errors = hits.map(({ along, passes, range }) =>
    Math.abs(Math.hypot(along - range, passes) - SHELL - 6),
  );
  expect(Math.max(...errors)).toBeLessThan(0.002);
});

test('an eye inside the surface sees what lies beyond it', async () => {
  const camera = { ...OUTSIDE, distance: SPHERE.radius };
  const errors = rays(camera, (await draw({}, camera, 'auto')).depth).map(({ along, passes, range }) =>
    Math.abs(range - along - Math.sqrt((SHELL - 1) ** 2 - passes ** 2)),
  );
  expect(Math.max(...errors)).toBeLessThan(0.05);
});

test('an offset past the front shows the front', async () => {
  const { depth } = await draw({ reach: 4, solving: true }, OUTSIDE, 0.5);
  const central = rays(OUTSIDE, depth).filter(({ passes }) => passes < 2);
  const levels = central.map(({ along, range }) => along - range - SHELL);
  expect(Math.min(...levels)).toBeGreaterThan(3);
  expect(Math.max(...levels)).toBeLessThan(5.5);
});

test('takes the colour of the points, with Z up, over a transparent background', async () => {
  const { colorAt } = await draw({}, OUTSIDE, 'auto');
  const [above, below] = [colorAt(64, 30), colorAt(64, 66)];
  expect(above[0]).toBeGreaterThan(above[2] + 100);
  expect(below[2]).toBeGreaterThan(below[0] + 100);
  expect([above[3], below[3]]).toEqual([255, 255]);
  expect(colorAt(2, 2)).toEqual([0, 0, 0, 0]);
});

test('colours by height where the points have no colour', async () => {
  const { colorAt } = await draw({ hasColor: false }, { ...OUTSIDE, elevation: 0 }, 'auto');
  const [top, bottom] = [colorAt(64, 22), colorAt(64, 73)];
  expect(top[0]).toBeGreaterThan(top[2] + 40);
  expect(bottom[2]).toBeGreaterThan(bottom[0] + 40);
});
