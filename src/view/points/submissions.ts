import { perAxis } from '../../core/grid/grid.ts';
import { HALF_VIEW } from '../../core/view/camera.ts';
import { BATCH } from './point-buffers.ts';
import { strideOf, type PointFrame } from './point-frame.ts';

/** The radius in pixels beyond which no disc grows. It bounds an invocation's work. */
export const LARGEST_DISC = 24;

/** The most points that one submission draws, and the most pixels that their discs cover between them. */
export const SUBMISSION_LIMITS = {
  software: { points: 2 ** 16, pixels: 2 ** 24 },
  hardware: { points: 2 ** 20, pixels: 2 ** 27 },
};

/** The share of points allowed for outside a cloud's core, which may be right before the eye. */
const STRAY_SHARE = 1 / 16;

/** The least distance along the view axis at which a point of the cloud's core is drawn. */
function nearestDepth({ buffers: { core }, pose: { eye, forward }, near }: PointFrame): number {
  if (!core) return near;
  const [x, y, z] = perAxis(
    (axis) => ((forward[axis] > 0 ? core.min : core.max)[axis] - eye[axis]) * forward[axis],
  );
  return Math.max(near, x + y + z);
}

/** The most pixels that a point at this depth covers. */
function pixelsAt(frame: PointFrame, depth: number): number {
  const { width, height } = frame.size;
  const radius =
    (frame.buffers.largestRadius * Math.sqrt(strideOf(frame)) * height) / (2 * HALF_VIEW * depth);
  // The pixels whose middles are in a disc lie within half a diagonal of it.
  const reach = (radius < LARGEST_DISC ? radius : LARGEST_DISC) + Math.SQRT1_2;
  return Math.min(Math.PI * reach ** 2, width * height);
}

/** Whole batches, few enough to stay far from a watchdog even if all have the largest disc that this frame allows. */
export function pointsPerSubmission(frame: PointFrame, software: boolean): number {
  const { points, pixels } = SUBMISSION_LIMITS[software ? 'software' : 'hardware'];
  const each =
    (1 - STRAY_SHARE) * pixelsAt(frame, nearestDepth(frame)) + STRAY_SHARE * pixelsAt(frame, frame.near);
  return Math.min(points, BATCH * Math.floor(pixels / each / BATCH));
}
