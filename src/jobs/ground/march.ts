import type { TimeSlicer } from '../../core/time-slicer.ts';
import type { Ground } from './ground.ts';

/** A time that falls by less than this many cells has converged. */
const TOLERANCE = 1e-4;

/** The first-order upwind update in 2D. */
function godunov(times: Float64Array, links: number[], node: number, slowness: number): number {
  const at = (way: number): number => (links[4 * node + way] < 0 ? Infinity : times[links[4 * node + way]]);
  const a = Math.min(at(0), at(1));
  const b = Math.min(at(2), at(3));
  return Math.abs(a - b) < slowness
    ? (a + b + Math.sqrt(2 * slowness ** 2 - (a - b) ** 2)) / 2
    : Math.min(a, b) + slowness;
}

/** The time from each node to `source`, by the Fast Iterative Method. Its neighbours are the ground's links, so a way may pass under itself. */
export async function timesTo(
  { count, links }: Ground,
  source: number,
  slownessAt: (node: number) => number,
  slicer: TimeSlicer,
): Promise<Float64Array> {
  const times = new Float64Array(count).fill(Infinity);
  const isActive = new Uint8Array(count);
  const lowers = (node: number): boolean => {
    const time = godunov(times, links, node, slownessAt(node));
    if (!(time < times[node] - TOLERANCE)) return false;
    times[node] = time;
    return true;
  };
  times[source] = 0;
  for (let active = [source]; active.length > 0;) {
    const next: number[] = [];
    for (const node of active) {
      if (lowers(node)) {
        next.push(node);
        continue;
      }
      isActive[node] = 0;
      for (let way = 0; way < 4; way++) {
        const other = links[4 * node + way];
        if (other < 0 || isActive[other] || slownessAt(other) === Infinity || !lowers(other)) continue;
        isActive[other] = 1;
        next.push(other);
      }
    }
    active = next;
    if (slicer.isDue) await slicer.yield();
  }
  return times;
}

/** The nodes from one that was reached down to the source. The two axes take turns in proportion to the gradient. */
export function descend({ links }: Ground, times: Float64Array, start: number): number[] {
  const nodes = [start];
  for (let node = start, owed = 0; times[node] > 0; nodes.push(node)) {
    const [u, v] = [0, 2].map((back) =>
      [links[4 * node + back], links[4 * node + back + 1]].reduce(
        (a, b) => (b >= 0 && times[b] < times[a] ? b : a),
        node,
      ),
    );
    const [dropU, dropV] = [times[node] - times[u], times[node] - times[v]];
    owed += dropU / (dropU + dropV);
    const takesU = v === node || (u !== node && owed >= 0.5);
    owed -= Number(takesU);
    node = takesU ? u : v;
  }
  return nodes;
}

/** The greatest room that some way between two nodes keeps all along. */
export async function widestBetween(
  { count, links }: Ground,
  roomAt: (node: number) => number,
  [from, to]: number[],
  slicer: TimeSlicer,
): Promise<number> {
  const isSeen = new Uint8Array(count);
  const open = [from];
  let rim: number[] = [];
  let least = Math.min(roomAt(from), roomAt(to));
  isSeen[from] = 1;
  // Floods all that has the room, and then settles for that of the best node on the rim.
  while (least > 0) {
    for (let node = open.pop(); node !== undefined; node = open.pop()) {
      if (node === to) return least;
      for (let way = 0; way < 4; way++) {
        const other = links[4 * node + way];
        if (other < 0 || isSeen[other]) continue;
        isSeen[other] = 1;
        (roomAt(other) >= least ? open : rim).push(other);
      }
      if (node % 4096 === 0 && slicer.isDue) await slicer.yield();
    }
    least = rim.reduce((most, node) => Math.max(most, roomAt(node)), 0);
    rim = rim.filter((node) => roomAt(node) < least || !open.push(node));
    if (slicer.isDue) await slicer.yield();
  }
  return 0;
}
