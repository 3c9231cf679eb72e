import { FAR, type BrickLayout } from '../grid/bricks.ts';
import type { FieldHeader, FieldUpdate } from '../field/field.ts';
import { perAxis, type Vec3 } from '../grid/grid.ts';

/**
 * Each point seeds the 4×4×4 nodes round it, so a node nearer than this many voxels to the cloud starts
 * exact. `godunov` seeds only those, and lowers no other node below it, which freezes the seeds.
 */
export const SEED_RADIUS = 2;

/**
 * Seeding compares squared distances in whole numbers, on a lattice with this many steps to the voxel.
 * Floats would not do: two shaders may round one expression differently, and the second pass must find
 * the very key that the first one stored.
 */
export const SEED_STEPS = 2 ** 14;

/** Each axis's square is shifted right by this before they are summed to a key, which keeps keys below the bits of `FAR`. */
export const SEED_KEY_SHIFT = 2;

/** Part of a value that is rounding noise, added to every tolerance. About four float32 steps. */
export const ROUNDING = 2 ** -21;

/** The same for travel times, where it adds up along paths of many thousand steps. One float32 step at least. */
export const TIME_ROUNDING = 2 ** -23;

/** What an engine needs to know about a solve. Lengths are in voxels. */
export interface Problem {
  layout: BrickLayout;
  /** Nodes along each axis. */
  nodes: Vec3;
  update: FieldUpdate;
  /** A seed's key must be below this. */
  seedKeyLimit: number;
  /** A smaller gain is not passed on to other nodes. For `speed`, it is a share of the node's own step. */
  tolerance: number;
  /** A value above this wakes no brick. */
  reach: number;
  /** For `speed`: the square of the shortest spacing over that of each axis. */
  weights: Vec3;
}

/** How far from the points a field must be right, in voxels, with a node to spare for interpolation. */
export function reachOf({ band, radius, scale }: Pick<FieldHeader, 'band' | 'radius' | 'scale'>): number {
  return Math.min(FAR, Math.max((band + radius) / scale, SEED_RADIUS) + 1);
}

/** The upwind schemes' errors add up along a ray; a node that misses a nearer point harms no other node. */
const TOLERANCES: Record<FieldUpdate, number> = {
  'nearest-point': 1e-3,
  godunov: 1e-4,
  speed: 1e-4,
  exact: 0,
};

/** Seeding for `godunov` stops at its radius. The other limit is above every key. */
export function seedKeyLimitOf({ update }: FieldHeader): number {
  return update === 'godunov' ? ((SEED_RADIUS * SEED_STEPS) ** 2) >>> SEED_KEY_SHIFT : 2 ** 30;
}

export function problemOf(header: FieldHeader, layout: BrickLayout): Problem {
  const shortest = Math.min(...header.grid.spacing.map(Math.abs));
  return {
    layout,
    nodes: header.grid.size,
    update: header.update,
    seedKeyLimit: seedKeyLimitOf(header),
    tolerance: TOLERANCES[header.update],
    reach: reachOf(header),
    weights: perAxis((axis) => (shortest / header.grid.spacing[axis]) ** 2),
  };
}
