import { addressOf, BRICK_EDGE, FAR, NO_SOURCE, PAGE_NODES } from '../../core/grid/bricks.ts';
import type { Vec3 } from '../../core/grid/grid.ts';
import type { FieldSolve } from '../../core/solver/engine.ts';
import { neighboursOf } from './probes.ts';
import { WrongResult } from './wrong-result.ts';

/** What a node holds. One that is not reached has the value `Infinity`. */
export interface Reading {
  value: number;
  source: number;
}

/** A node, then its neighbours in the order of `neighboursOf`. */
export type Stencil = Reading[];

/** Reads these nodes of a solve at rest. Nodes past the grid count, where a brick has them. */
export async function readStencils({ layout, solve }: FieldSolve, nodes: Vec3[]): Promise<Stencil[]> {
  const byPage = new Map<number, [offset: number, reading: Reading][]>();
  const stencils = nodes.map((middle) =>
    [middle, ...neighboursOf(middle)].map((node) => {
      const reading = { value: Infinity, source: NO_SOURCE };
      if (node.some((place, axis) => place < 0 || place >= layout.size[axis] * BRICK_EDGE)) return reading;
      const address = addressOf(layout, node);
      const page = Math.floor(address / PAGE_NODES);
      if (!byPage.has(page)) byPage.set(page, []);
      byPage.get(page)!.push([address % PAGE_NODES, reading]);
      return reading;
    }),
  );
  const snapshot = await solve.snapshot(0);
  try {
    await snapshot.eachPage(
      ({ index, values, sources }) => {
        for (const [offset, reading] of byPage.get(index) ?? []) {
          reading.value = values[offset] >= FAR ? Infinity : values[offset];
          reading.source = sources[offset];
        }
      },
      (page) => byPage.has(page),
    );
  } finally {
    snapshot.release();
  }
  return stencils;
}

/** The value that the upwind equation gives a node. Bisection has nothing in common with the shaders' closed forms. */
export function upwindValue(stencil: Stencil, steps: Vec3): number {
  const [a, b, c] = [1, 3, 5].map((at) => Math.min(stencil[at].value, stencil[at + 1].value));
  let low = Math.min(a, b, c);
  let high = Math.min(a + steps[0], b + steps[1], c + steps[2]);
  if (high === Infinity) return high;
  for (let turn = 0; turn < 32; turn++) {
    const time = (low + high) / 2;
    const x = Math.max(time - a, 0) / steps[0];
    const y = Math.max(time - b, 0) / steps[1];
    const z = Math.max(time - c, 0) / steps[2];
    if (x * x + y * y + z * z < 1) low = time;
    else high = time;
  }
  return high;
}

/** Some dozens of float32 steps. */
const ROUNDING = 2 ** -17;

/** Throws unless a node's value lies from `low` to `high`, give or take `slack` and rounding. NaN never does. */
export function expectWithin(node: Vec3, value: number, low: number, high: number, slack: number): void {
  if (value >= low * (1 - ROUNDING) - slack && value <= high * (1 + ROUNDING) + slack) return;
  const [found, due] = [value, value < low ? low : high].map((each) => Number(each.toPrecision(6)));
  const bound = low === high ? '' : value < low ? 'at least ' : 'at most ';
  throw new WrongResult(`node (${node.join(', ')}) is ${found} steps away and should be ${bound}${due}`);
}
