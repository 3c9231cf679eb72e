import { BRICK_EDGE, FAR } from '../../core/bricks.ts';
import { HALF_VIEW, poseOf, type Camera } from '../../core/camera.ts';
import type { FieldHeader } from '../../core/field.ts';
import { perAxis, type Box } from '../../core/grid.ts';
import type { ViewOptions } from '../../core/view.ts';
import type { FieldBuffers } from '../field-buffers.ts';

/** The near plane, in voxels. A pixel's depth is `NEAR` over its distance along the view axis: 0 is empty. */
export const NEAR = 0.25;

/** The size of `Frame` in wgsl/shared/render-frame.wgsl. */
export const FRAME_BYTES = 112;

/** Width and height, in pixels. */
export interface Size {
  width: number;
  height: number;
}

/** Everything that one picture depends on. */
export interface Frame {
  field: { header: FieldHeader; buffers: FieldBuffers; solving: boolean };
  camera: Camera;
  options: Required<ViewOptions>;
  /** The canvas. */
  size: Size;
  /** The rays to trace: at most `size`. */
  traced: Size;
}

/** The distance of the surface from the points, in voxels. */
function levelOf({ scale, radius, band }: FieldHeader, offset: number | 'auto'): number {
  if (offset === 'auto') return Math.max(1, radius / scale);
  return Math.min((Math.min(offset, band) + radius) / scale, Math.sqrt(FAR));
}

/** The box round the surface at the default offset, in the input's units. */
export function sceneOf(header: FieldHeader): Box {
  const margin = (levelOf(header, 'auto') + 1) * header.scale;
  const { min, max } = header.extent;
  return { min: perAxis((axis) => min[axis] - margin), max: perAxis((axis) => max[axis] + margin) };
}

/** The frame's uniforms. The grid's origin is taken off in float64, so map coordinates do not jitter. */
export function packFrame({ field, camera, options, size, traced }: Frame): ArrayBuffer {
  const { header, buffers, solving } = field;
  const inVoxels = (position: number[]): number[] =>
    perAxis((axis) => (position[axis] - header.grid.origin[axis]) / header.scale);
  const { eye, right, up, forward } = poseOf(camera);
  const scene = sceneOf(header);
  // Until the solver ends, a value is only an upper bound.
  const longestStep = solving ? BRICK_EDGE / 2 : FAR;

  const bytes = new ArrayBuffer(FRAME_BYTES);
  const [floats, words] = [new Float32Array(bytes), new Uint32Array(bytes)];
  floats.set([...inVoxels(eye), levelOf(header, options.offset)], 0);
  floats.set([...right.map((part) => (part * HALF_VIEW * size.width) / size.height), longestStep], 4);
  floats.set([...up.map((part) => part * HALF_VIEW), inVoxels(scene.min)[2]], 8);
  floats.set([...forward, inVoxels(scene.max)[2]], 12);
  words.set(header.grid.size, 16);
  words.set(buffers.layout.size, 20);
  floats.set([traced.width, traced.height], 24);
  return bytes;
}
