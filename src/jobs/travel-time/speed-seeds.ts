import { IsofrontError } from '../../core/errors.ts';
import { indexOf, perAxis, volumeOf, type Grid, type Vec3 } from '../../core/grid/grid.ts';
import type { TimeSlicer } from '../../core/time-slicer.ts';

/** The speed at a node, 0 in a wall. */
type SpeedAt = (x: number, y: number, z: number) => number;

/** A node that starts with a time, in the speed's own units. */
export interface Seed {
  node: Vec3;
  time: number;
}

/** Speeds sampled for each voxel of a straight line. */
const SAMPLES_PER_VOXEL = 4;

/** Bounds the memory and the time that seeding takes. */
const MAX_SEEDS = 10_000_000;

function badSource(place: number, source: Vec3, fault: string): IsofrontError {
  return new IsofrontError('invalid-argument', `Source ${place + 1}, at (${source.join(', ')}), ${fault}.`);
}

/** The time along a straight line, through the speed of the nearest node at each point. */
function straightTime({ spacing }: Grid, speedAt: SpeedAt, from: Vec3, to: Vec3): number {
  const offset = perAxis((axis) => to[axis] - from[axis]);
  const samples = Math.max(1, Math.ceil(SAMPLES_PER_VOXEL * Math.hypot(...offset)));
  let slowness = 0;
  for (let sample = 0.5; sample < samples; sample++) {
    slowness += 1 / speedAt(...perAxis((axis) => Math.round(from[axis] + (offset[axis] * sample) / samples)));
  }
  return (slowness / samples) * Math.hypot(...perAxis((axis) => offset[axis] * spacing[axis]));
}

/** The whole numbers from `low` to `high`, those nearest to `middle` first. */
function outwards(middle: number, low: number, high: number): number[] {
  return Array.from({ length: high - low + 1 }, (_, i) => low + i).sort(
    (a, b) => Math.abs(a - middle) - Math.abs(b - middle),
  );
}

/**
 * The nodes of a source's cell, and those within `radius` voxels of it. A node counts only if the whole box
 * between it and the source is free, so that not even a diagonal wall is crossed.
 */
function* seedsRound(grid: Grid, speedAt: SpeedAt, at: Vec3, radius: number): Generator<Seed> {
  const nearest = perAxis((axis) => Math.round(at[axis]));
  const [xs, ys, zs] = at.map((place, axis) => {
    const low = Math.max(0, Math.min(Math.floor(place), Math.ceil(place - radius)));
    return outwards(
      nearest[axis],
      low,
      Math.min(grid.size[axis] - 1, Math.max(Math.ceil(place), Math.floor(place + radius))),
    );
  });
  const free = new Set<number>();
  const strides = [1, grid.size[0], grid.size[0] * grid.size[1]];
  for (const z of zs)
    for (const y of ys)
      for (const x of xs) {
        const node: Vec3 = [x, y, z];
        const key = x + strides[1] * y + strides[2] * z;
        const offset = perAxis((axis) => node[axis] - at[axis]);
        const isNear = Math.hypot(...offset) <= radius || offset.every((part) => Math.abs(part) < 1);
        const isOpen = node.every(
          (place, axis) =>
            place === nearest[axis] || free.has(key - strides[axis] * Math.sign(place - nearest[axis])),
        );
        if (!isNear || !isOpen || speedAt(x, y, z) === 0) continue;
        free.add(key);
        yield { node, time: straightTime(grid, speedAt, at, node) };
      }
}

/** The nodes that the sources start. Refuses a source outside the grid or in a wall. */
export async function seedsOf(
  grid: Grid,
  speedAt: SpeedAt,
  sources: Vec3[],
  radius: number,
  slicer: TimeSlicer,
): Promise<Seed[]> {
  const reach = volumeOf(perAxis((axis) => Math.min(grid.size[axis], 2 * Math.ceil(radius) + 1)));
  if (sources.length * reach > MAX_SEEDS) {
    const message = `${sources.length} sources of radius ${radius} could start ${sources.length * reach} nodes, and the limit is ${MAX_SEEDS}. Lower \`sourceRadius\`.`;
    throw new IsofrontError('input-too-large', message);
  }
  const seeds: Seed[] = [];
  for (const [place, source] of sources.entries()) {
    const at = indexOf(grid, source);
    if (!at) {
      const shape = `${grid.size.join(' × ')} nodes from (${grid.origin.join(', ')}), spaced (${grid.spacing.join(', ')})`;
      throw badSource(
        place,
        source,
        `lies outside the grid of ${shape}. Give it in the grid's coordinates, not as node numbers`,
      );
    }
    if (speedAt(...perAxis((axis) => Math.round(at[axis]))) === 0) {
      throw badSource(
        place,
        source,
        'lies in a wall: the speed at its nearest node is 0. Move it into free space',
      );
    }
    for (const seed of seedsRound(grid, speedAt, at, radius)) {
      seeds.push(seed);
      if (slicer.isDue) await slicer.yield();
    }
  }
  return seeds;
}
