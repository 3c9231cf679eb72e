import { expect, it } from 'vitest';
import { BATCH, type PointBuffers } from '../../../src/view/points/point-buffers.ts';
import type { PointFrame } from '../../../src/view/points/point-frame.ts';
import {
  LARGEST_DISC,
  pointsPerSubmission,
  SUBMISSION_LIMITS,
} from '../../../src/view/points/submissions.ts';

function frameFrom(y: number, largestRadius: number): PointFrame {
  return {
    buffers: { count: 4e6, largestRadius, core: { min: [0, 0, 0], max: [1, 1, 1] } } as PointBuffers,
    pose: { eye: [0.5, y, 0.5], right: [1, 0, 0], up: [0, 0, 1], forward: [0, 1, 0] },
    size: { width: 1920, height: 1080 },
    quality: 'high',
    near: 0.001,
    upAxis: 2,
    ramp: [0, 1],
  };
}

it.each(['hardware', 'software'] as const)(
  'bounds a submission by the pixels of its discs, on %s',
  (kind) => {
    const { points, pixels } = SUBMISSION_LIMITS[kind];
    const atOnce = (frame: PointFrame) => pointsPerSubmission(frame, kind === 'software');
    for (const close of [
      frameFrom(0.5, 0.001),
      frameFrom(-3, 1),
      { ...frameFrom(-3, 0.001), maxPoints: 100 },
    ]) {
      expect(atOnce(close) * Math.PI * LARGEST_DISC ** 2).toBeLessThanOrEqual(pixels);
      expect(atOnce(close)).toBeGreaterThan(0);
      expect(atOnce(close) % BATCH).toBe(0);
    }
    expect(atOnce(frameFrom(-3, 0.001))).toBe(points);
    expect(atOnce(frameFrom(0.5, 0))).toBe(points);
  },
);
