import type { Box, Vec3 } from '../../core/grid/grid.ts';
import { maxStorageBytes, type Gpu } from '../../gpu/device.ts';

/** A point is x, y and z as float32, then a word of red (lowest), green, blue and a radius code. */
export const POINT_WORDS = 4;

/** Points that stay together when the order is shuffled, and that one workgroup draws. */
export const BATCH = 128;

/** Radius code 255 is `largestRadius`, each `CODES_PER_OCTAVE` below it halve that, and 0 is a single pixel. */
export const CODES_PER_OCTAVE = 16;

/** Sums of colour bytes stay within 32 bits for this many points in one pixel. */
const HARDWARE_POINTS = 2 ** 24;
const SOFTWARE_POINTS = 2 ** 21;

/** A cloud on the device. Whoever made it destroys `points`. */
export interface PointBuffers {
  readonly device: GPUDevice;
  /** See `POINT_WORDS`. Positions are in the field's units, from `origin`. */
  readonly points: GPUBuffer;
  /** At least 1. */
  readonly count: number;
  readonly origin: Vec3;
  readonly hasColor: boolean;
  /** In the field's units. 0 draws every point as a single pixel. */
  readonly largestRadius: number;
  /** A box round all but stray points, where one is known. It is not relative to `origin`. */
  readonly core?: Box;
  /** Whether the points are followed by a sphere round each batch, as four floats. */
  readonly hasSpheres?: boolean;
}

/** The most points of a cloud that are kept on a device. */
export function pointBudget({ device, software }: Gpu): number {
  const fitting = BATCH * Math.floor(maxStorageBytes(device) / (4 * POINT_WORDS * (BATCH + 1)));
  return Math.min(fitting, software ? SOFTWARE_POINTS : HARDWARE_POINTS);
}
