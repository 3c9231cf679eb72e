import { HALF_VIEW, type CameraPose } from '../../core/view/camera.ts';
import { perAxis, type Vec3 } from '../../core/grid/grid.ts';
import type { PointBuffers } from './point-buffers.ts';

/** Everything that one picture of the points depends on. Lengths are in the field's units. */
export interface PointFrame {
  buffers: PointBuffers;
  pose: CameraPose;
  /** The pixels to fill, from the top left corner of the targets. */
  size: { width: number; height: number };
  /** The picture's width over its height, where rounding has made that of `size` differ. */
  aspect?: number;
  /** `fast` shows the closest point in each pixel; `high` blends all within 1% of its depth. */
  quality: 'fast' | 'high';
  /** Above 0. A pixel's depth is `near` over its distance along the view axis; nearer points are left out. */
  near: number;
  /** The axis along which height is measured: 2 for Z, 1 for Y. */
  upAxis: 0 | 1 | 2;
  /** The heights at the two ends of the colour ramp, for a cloud without colour. */
  ramp: [low: number, high: number];
  /** For a quick draft: draws no more than this many points, evenly chosen and enlarged to match. */
  maxPoints?: number;
  /** How far the colours are brightened; see `liftOf`. Default 0. */
  lift?: number;
  /** Eye-dome lighting. On unless false. */
  lighting?: boolean;
}

/** What the colour buffer holds. The shaders know these by the same names. */
export const SHADINGS = { RAMP: 0, CLOSEST: 1, WIDE_SUMS: 2, PACKED_SUMS: 3 };

/** The size of `PointFrame` in wgsl/points/frame.wgsl. */
export const POINT_FRAME_BYTES = 112;

/** How strongly eye-dome lighting darkens. Colours carry some shading of their own. */
const LIGHTING = { colored: 0.12, plain: 0.45 };

/** Every how manyth point a frame draws. */
export function strideOf({ buffers, maxPoints = Infinity }: PointFrame): number {
  return Math.max(1, Math.ceil(buffers.count / Math.max(1, maxPoints)));
}

/** The frame's uniforms. The cloud's origin is taken off in float64, so map coordinates do not jitter. */
export function packPointFrame(frame: PointFrame, shading: number): ArrayBuffer {
  const { buffers, pose, size, near, upAxis, ramp, lighting = true } = frame;
  const { aspect = size.width / size.height } = frame;
  const focal = [size.width / aspect, size.height].map((pixels) => pixels / (2 * HALF_VIEW));
  const stride = strideOf(frame);
  const span = ramp[1] - ramp[0];
  const rise = (axis: Vec3, scale: number): number => (span > 0 ? axis[upAxis] / scale / span : 0);

  const bytes = new ArrayBuffer(POINT_FRAME_BYTES);
  const [floats, words] = [new Float32Array(bytes), new Uint32Array(bytes)];
  floats.set([...perAxis((axis) => pose.eye[axis] - buffers.origin[axis]), near], 0);
  floats.set([...pose.right.map((part) => part * focal[0]), focal[1]], 4);
  floats.set([...pose.up.map((part) => -part * focal[1]), buffers.largestRadius * Math.sqrt(stride)], 8);
  floats.set([...pose.forward, lighting ? LIGHTING[buffers.hasColor ? 'colored' : 'plain'] : 0], 12);
  floats.set([rise(pose.right, focal[0]), rise(pose.up, -focal[1]), rise(pose.forward, 1)], 16);
  floats[19] = span > 0 ? (pose.eye[upAxis] - ramp[0]) / span : 0.5;
  words.set([size.width, size.height, buffers.count, stride, shading], 20);
  floats[25] = frame.lift ?? 0;
  words[26] = Number(stride === 1 && buffers.hasSpheres === true);
  return bytes;
}
