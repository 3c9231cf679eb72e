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
  // For the four planes of nodes round a site, on each axis in turn: where they are, and their shares of a key.
  const [places, shares] = [new Int32Array(12), new Int32Array(12)];

  for (let site = first; site < end; site++) {
    for (let plane = 0; plane < 12; plane++) {
      const position = sites[site * SITE_WORDS + (plane >> 2)];
      // A plane past the grid repeats the last one inside, which does no harm.
      places[plane] = Math.min(
        Math.max(Math.floor(position) - 1 + (plane & 3), 0),
        size[plane >> 2] * BRICK_EDGE - 1,
      );
      shares[plane] =
        ((places[plane] * SEED_STEPS - Math.floor(position * SEED_STEPS)) ** 2) >> SEED_KEY_SHIFT;
    }
    for (let k = 8; k < 12; k++)
      for (let j = 4; j < 8; j++) {
        const row = size[0] * ((places[j] >> 3) + size[1] * (places[k] >> 3));
        for (let i = 0; i < 4; i++) {
          const entry = row + (places[i] >> 3);
          const slot = opened[table[entry]] ? table[entry] : slotAt(entry);
          const node = slot * BRICK_NODES + (places[i] & 7) + 8 * (places[j] & 7) + 64 * (places[k] & 7);
          const key = shares[i] + shares[j] + shares[k];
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
