import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fitCamera, HALF_VIEW, moveCamera, poseOf, type Camera } from '../../../src/core/view/camera.ts';
import { perAxis, type Box, type Vec3 } from '../../../src/core/grid/grid.ts';

/** Where a point appears: rightwards and downwards from the centre, in heights of the picture. */
function project(camera: Camera, point: Vec3) {
  const { eye, right, up, forward } = poseOf(camera);
  const along = (axis: Vec3) => axis.reduce((sum, part, i) => sum + part * (point[i] - eye[i]), 0);
  const height = 2 * HALF_VIEW * along(forward);
  return { x: along(right) / height, y: -along(up) / height, depth: along(forward) };
}

const scene: Box = { min: [412_300, 6_671_200, 0], max: [412_340, 6_671_220, 10] };
const home = fitCamera(scene, 1.5);

test('the home view holds the whole box, and little more', () => {
  const side = fc.double({ min: 0.01, max: 1000, noNaN: true });
  const aspects = fc.double({ min: 0.3, max: 4, noNaN: true });
  const property = fc.property(fc.tuple(side, side, side), aspects, (sides, aspect) => {
    const box = { min: scene.min, max: perAxis((axis) => scene.min[axis] + sides[axis]) };
    const camera = fitCamera(box, aspect);
    const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((corner) =>
      project(
        camera,
        perAxis((axis) => ((corner >> axis) & 1 ? box.max : box.min)[axis]),
      ),
    );
    expect(Math.min(...corners.map(({ depth }) => depth))).toBeGreaterThan(0);
    const reach = Math.max(...corners.flatMap(({ x, y }) => [Math.abs(x) / aspect, Math.abs(y)]));
    expect(reach).toBeLessThan(0.5);
    expect(reach).toBeGreaterThan(0.45);
  });
  fc.assert(property, { seed: 1 });
});

test('panning keeps the target under the pointer', () => {
  const { x, y } = project(moveCamera(home, { type: 'pan', x: 0.2, y: -0.1 }, scene), home.target);
  expect(x).toBeCloseTo(0.2);
  expect(y).toBeCloseTo(-0.1);
});

test('orbiting drags the near side along, and never turns the scene over', () => {
  const near = perAxis((axis) => home.target[axis] - poseOf(home).forward[axis]);
  const { x, y } = project(moveCamera(home, { type: 'orbit', x: 0.05, y: 0.05 }, scene), near);
  expect(Math.min(x, y)).toBeGreaterThan(0);
  for (const y of [-9, 9])
    expect(poseOf(moveCamera(home, { type: 'orbit', x: 0, y }, scene)).up[2]).toBeGreaterThanOrEqual(0);
});

test('zoom stops at both ends', () => {
  expect(moveCamera(home, { type: 'zoom', factor: 2 }, scene).distance).toBeCloseTo(home.distance / 2);
  expect(moveCamera(home, { type: 'zoom', factor: Infinity }, scene).distance).toBeGreaterThan(0);
  expect(moveCamera(home, { type: 'zoom', factor: 0 }, scene).distance).toBeLessThan(Infinity);
});
