import { expect, it } from 'vitest';
import { WgslReflect } from 'wgsl_reflect/wgsl_reflect.module.js';
import { HALF_VIEW } from '../../../src/core/view/camera.ts';
import type { PointBuffers } from '../../../src/view/points/point-buffers.ts';
import { packPointFrame } from '../../../src/view/points/point-frame.ts';
import { POINT_FRAME_WGSL } from '../../../src/view/points/programs.ts';

it('packs each part of a frame where the shaders read it', () => {
  const buffers = {
    count: 400,
    origin: [6e6, 0, 0],
    hasColor: true,
    largestRadius: 3,
    hasSpheres: true,
  } as PointBuffers;
  const bytes = packPointFrame(
    {
      buffers,
      pose: { eye: [6e6 + 0.125, 2, 3], right: [1, 0, 0], up: [0, 0, 1], forward: [0, 1, 0] },
      size: { width: 30, height: 20 },
      quality: 'fast',
      near: 0.5,
      upAxis: 1,
      ramp: [1, 5],
      maxPoints: 100,
      lift: 0.25,
      lighting: false,
    },
    2,
  );
  const [{ members, size }] = new WgslReflect(POINT_FRAME_WGSL).structs;
  const read = members.map(({ name, offset, size, type }) => [
    name,
    new (type.name.includes('u') ? Uint32Array : Float32Array)(bytes, offset, size / 4).join(),
  ]);
  const focal = Math.fround(10 / HALF_VIEW);
  expect(bytes.byteLength).toBe(size);
  expect(Object.fromEntries(read)).toEqual({
    eye: '0.125,2,3',
    near: '0.5',
    right: `${focal},0,0`,
    focal: `${focal}`,
    down: `0,0,${-focal}`,
    largest_radius: '6',
    forward: '0,1,0',
    lighting: '0',
    ramp_slope: '0,0,0.25',
    ramp_at_eye: '0.25',
    size: '30,20',
    count: '400',
    stride: '4',
    shading: '2',
    lift: '0.25',
    // A draft's workgroups are not batches.
    culls: '0',
  });
});
