import { BRICK_EDGE, FAR } from '../../core/grid/bricks.ts';
import { HALF_VIEW, poseOf } from '../../core/view/camera.ts';
import type { FieldHeader } from '../../core/field/field.ts';
import { perAxis, type Box, type Vec3 } from '../../core/grid/grid.ts';
import { AXES, levelOf, voxelOf } from '../../core/view/field.ts';
import type { Picture } from '../../core/view/picture.ts';
import type { FieldBuffers } from '../../gpu/field-buffers.ts';
import type { PointBuffers, PointFrame } from '../points/layer.ts';

/**
 * The near plane, in voxels. A pixel's depth is `NEAR` over its distance along the view axis: 0 is empty.
 * Its lowest bit is set where it shows a point, and only there.
 */
export const NEAR = 0.25;

/** The size of `Frame` in wgsl/render/frame.wgsl. */
export const FRAME_BYTES = 176;

/** Until there is a field, a voxel is this share of the scene's diagonal. */
const NOMINAL_VOXEL = 1 / 512;

/** A job's field as it stands. `Store` holds its nodes. */
export interface DrawnField<Store = FieldBuffers> {
  header: FieldHeader;
  buffers: Store;
  /** True while the solver still changes it. */
  solving: boolean;
  /** The solver's state, while it runs. */
  schedule?: GPUBuffer | Uint32Array<ArrayBuffer>;
}

/** Everything that one picture depends on. */
export interface Frame<Store = FieldBuffers> extends Picture {
  /** The job that the view followed when the frame was made. */
  jobId?: string;
  field?: DrawnField<Store>;
  /** How far the surface's colours are brightened; see `liftOf`. */
  lift?: number;
  points?: { buffers: PointBuffers; total: number; reading: boolean; lift: number; unit?: string };
  /** A draft draws no more points than this. */
  maxPoints?: number;
  /** The box round the points and the surface. */
  scene: Box;
}

/** The place and the length, in the input's units, from which the frame's shaders measure. */
export function spaceOf({ field, scene }: Frame<unknown>): { origin: Vec3; voxel: number } {
  if (field) return { origin: field.header.grid.origin, voxel: voxelOf(field.header.grid) };
  const diagonal = Math.hypot(...perAxis((axis) => scene.max[axis] - scene.min[axis]));
  return { origin: scene.min, voxel: NOMINAL_VOXEL * diagonal };
}

/** True if the frame is a draft that leaves out rays or points. */
export function isCoarse({ size, traced, points, maxPoints = Infinity }: Frame<unknown>): boolean {
  return traced.width < size.width || traced.height < size.height || maxPoints < (points?.buffers.count ?? 0);
}

/** What the layer of points needs, so that its depths agree with the field's. */
export function pointFrameOf(frame: Frame, buffers: PointBuffers): PointFrame {
  const { camera, options, scene, size, traced, maxPoints } = frame;
  const upAxis = AXES[options.up];
  return {
    buffers: options.color === 'height' ? { ...buffers, hasColor: false } : buffers,
    pose: poseOf(camera),
    size: traced,
    aspect: size.width / size.height,
    quality: options.quality,
    near: NEAR * spaceOf(frame).voxel,
    upAxis,
    ramp: [scene.min[upAxis], scene.max[upAxis]],
    maxPoints,
    lift: frame.points?.lift,
  };
}

/** The frame's uniforms. The grid's origin is taken off in float64, so map coordinates do not jitter. */
export function packFrame(frame: Frame): ArrayBuffer {
  const { field, scene, camera, options, slice, size, traced, ratio } = frame;
  const { origin, voxel } = spaceOf(frame);
  const inVoxels = (position: number, axis: number): number => (position - origin[axis]) / voxel;
  const { eye, right, up, forward } = poseOf(camera);
  const sky = AXES[options.up];

  const bytes = new ArrayBuffer(FRAME_BYTES);
  const [floats, words] = [new Float32Array(bytes), new Uint32Array(bytes)];
  floats.set(eye.map(inVoxels), 0);
  floats.set(
    right.map((part) => (part * HALF_VIEW * size.width) / size.height),
    4,
  );
  floats.set([...up.map((part) => part * HALF_VIEW), inVoxels(scene.min[sky], sky)], 8);
  floats.set([...forward, inVoxels(scene.max[sky], sky)], 12);
  floats.set([traced.width, traced.height], 24);
  floats[28 + sky] = 1;
  floats[40] = (ratio * traced.height) / size.height;
  if (!field) return bytes;

  const { header, buffers, solving } = field;
  floats[3] = levelOf(header, options.offset);
  // Until the solver ends, a value is only an upper bound.
  floats[7] = solving ? BRICK_EDGE / 2 : FAR;
  words.set(header.grid.size, 16);
  words.set(buffers.layout.size, 20);
  const scanned = header.hasColor && options.color === 'scan';
  words[41] = Number(scanned);
  floats[42] = frame.lift ?? 0;
  words[23] = Number(scanned && options.quality === 'high' && traced.height === size.height);
  floats.set([header.scale, -header.radius], 26);
  floats.set([...header.grid.spacing.map((step) => step / voxel), Math.min(header.band, FAR)], 32);
  if (!slice) return bytes;

  const { min, max, contourStep } = slice.legend;
  words[19] = AXES[slice.axis];
  floats[31] = inVoxels(slice.position, AXES[slice.axis]);
  floats.set([min, max, contourStep, Math.min(Math.max(options.clearance ?? -FAR, -FAR), FAR)], 36);
  return bytes;
}
