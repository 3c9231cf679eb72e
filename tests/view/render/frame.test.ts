import { expect, test } from 'vitest';
import { WgslReflect } from 'wgsl_reflect/wgsl_reflect.module.js';
import frameCode from '../../../wgsl/render/frame.wgsl?raw';
import { layOutBricks } from '../../../src/core/grid/bricks.ts';
import { HALF_VIEW } from '../../../src/core/view/camera.ts';
import { DEFAULT_OPTIONS } from '../../../src/core/view/picture.ts';
import { FRAME_BYTES, packFrame } from '../../../src/view/render/frame.ts';
import type { FieldBuffers } from '../../../src/gpu/field-buffers.ts';

test('packs a frame at the offsets of the WGSL struct', () => {
  const bytes = packFrame({
    field: {
      header: {
        grid: { size: [20, 30, 40], origin: [1e6, 2e6, 0], spacing: [0.5, 0.5, 0.5] },
        update: 'godunov',
        scale: 0.5,
        radius: 0,
        band: 7,
        extent: { min: [1e6, 2e6, 3], max: [1e6, 2e6, 9] },
        hasColor: false,
      },
      buffers: { layout: layOutBricks([20, 30, 40]) } as FieldBuffers,
      solving: true,
    },
    camera: { target: [1e6, 2e6 + 1, 2], distance: 5, azimuth: 0, elevation: 0 },
    options: { ...DEFAULT_OPTIONS, offset: 1.5, clearance: 0.75 },
    scene: { min: [0, 0, 2], max: [1, 1, 10] },
    slice: {
      axis: 'y',
      position: 2e6 + 3,
      min: 0,
      max: 0,
      legend: { min: 0, max: 6, contourStep: 2, colors: [], clearanceColor: '' },
    },
    lift: 0.25,
    ratio: 3,
    size: { width: 200, height: 100 },
    traced: { width: 100, height: 50 },
  });
  const expected: Record<string, number[]> = {
    eye: [10, 2, 4],
    level: [3],
    right: [0, 2 * HALF_VIEW, 0],
    longest_step: [4],
    up: [0, 0, HALF_VIEW],
    ramp_low: [4],
    forward: [-1, 0, 0],
    ramp_high: [20],
    nodes: [20, 30, 40],
    bricks: [3, 4, 5],
    pixels: [100, 50],
    slice_axis: [1],
    sharp: [0],
    to_units: [0.5, 0],
    sky: [0, 0, 1],
    slice_at: [6],
    node_step: [1, 1, 1],
    band: [7],
    legend: [0, 6],
    contour_step: [2],
    clearance: [0.75],
    ratio: [1.5],
    scanned: [0],
    lift: [0.25],
  };
  const [struct] = new WgslReflect(frameCode).structs;
  expect(struct.size).toBe(FRAME_BYTES);
  for (const { name, offset, size, type } of struct.members) {
    const packed = new (/u(32)?$/.test(type.name) ? Uint32Array : Float32Array)(bytes, offset, size / 4);
    expect([...packed], name).toEqual(expected[name].map((value) => expect.closeTo(value, 5) as number));
  }
});
