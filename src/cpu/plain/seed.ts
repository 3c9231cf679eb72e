import {
  BRICK_EDGE,
  BRICK_NODES,
  FAR,
  LINK_POSITION,
  LINK_WORDS,
  SITE_WORDS,
  VOID_SLOT,
} from '../../core/grid/bricks.ts';
import { SEED_KEY_SHIFT, SEED_STEPS } from '../../core/solver/problem.ts';
import type { FieldArrays, SeedTarget } from '../kernels/kernels.ts';
import { squaredLength } from './exact.ts';
import { NONE } from './tile.ts';

/** One axis's share of the key of a node, for a site at `position`. */
function shareOf(node: number, position: number): number {
  return ((node * SEED_STEPS - Math.floor(position * SEED_STEPS)) ** 2) >> SEED_KEY_SHIFT;
}

export function seed(
  { values, sources, sites }: FieldArrays,
  target: SeedTarget,
  first: number,
  end: number,
): number {
  const { table, size, opened, keyLimit, spareSlots } = target;
  const keys = new Int32Array(values.buffer, values.byteOffset, values.length);
  let asked = 0;

  function slotAt(entry: number): number {
    if (table[entry] === VOID_SLOT && ++asked <= spareSlots) table[entry] = asked;
    const slot = table[entry];
    if (slot === VOID_SLOT || opened[slot]) return slot;
    opened[slot] = 1;
    keys.fill(keyLimit, slot * BRICK_NODES, (slot + 1) * BRICK_NODES);
    sources.fill(NONE, slot * BRICK_NODES, (slot + 1) * BRICK_NODES);
    return slot;
  }
  const low = (position: number): number => Math.max(0, Math.floor(position) - 1);
  const high = (position: number, axis: number): number =>
    Math.min(size[axis] * BRICK_EDGE - 1, Math.floor(position) + 2);

  for (let site = first; site < end; site++) {
    const [px, py, pz] = sites.subarray(site * SITE_WORDS);
    for (let z = low(pz); z <= high(pz, 2); z++)
      for (let y = low(py); y <= high(py, 1); y++) {
        const across = shareOf(y, py) + shareOf(z, pz);
        for (let x = low(px); x <= high(px, 0); x++) {
          const slot = slotAt((x >> 3) + size[0] * ((y >> 3) + size[1] * (z >> 3)));
          const node = slot * BRICK_NODES + (x & 7) + 8 * (y & 7) + 64 * (z & 7);
          const key = shareOf(x, px) + across;
          if (slot === VOID_SLOT || key >= keys[node]) continue;
          keys[node] = key;
          sources[node] = site;
        }
      }
  }
  return asked;
}

export function finishSeeds({ values, sources, sites, links }: FieldArrays, slot: number): boolean {
  const [x, y, z] = links.subarray(slot * LINK_WORDS + LINK_POSITION);
  let isSeeded = false;
  for (let node = 0; node < BRICK_NODES; node++) {
    const at = sources[slot * BRICK_NODES + node] * SITE_WORDS;
    isSeeded ||= at >= 0;
    const squared =
      at < 0
        ? FAR * FAR
        : squaredLength(
            x * BRICK_EDGE + (node & 7) - sites[at],
            y * BRICK_EDGE + ((node >> 3) & 7) - sites[at + 1],
            z * BRICK_EDGE + (node >> 6) - sites[at + 2],
          );
    values[slot * BRICK_NODES + node] = Math.sqrt(squared);
  }
  return isSeeded;
}
