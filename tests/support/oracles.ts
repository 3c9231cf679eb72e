import type { Grid } from '../../src/core/grid/grid.ts';

/** Exact distances to the nearest of some points, by a k-d tree. It shares no code with the solver. */
export function nearestDistance(positions: ArrayLike<number>): (x: number, y: number, z: number) => number {
  interface Tree {
    box: number[];
    points?: number[];
    halves?: Tree[];
  }
  function build(points: number[]): Tree {
    const box = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
    for (const at of points)
      for (let axis = 0; axis < 3; axis++) {
        box[axis] = Math.min(box[axis], positions[at + axis]);
        box[axis + 3] = Math.max(box[axis + 3], positions[at + axis]);
      }
    const sides = [0, 1, 2].map((axis) => box[axis + 3] - box[axis]);
    const axis = sides.indexOf(Math.max(...sides));
    const middle = box[axis] + sides[axis] / 2;
    const low = points.filter((at) => positions[at + axis] < middle);
    if (points.length <= 12 || low.length === 0) return { box, points };
    return { box, halves: [build(low), build(points.filter((at) => positions[at + axis] >= middle))] };
  }
  const root = build(Array.from({ length: positions.length / 3 }, (_, point) => 3 * point));

  return (x, y, z) => {
    let best = Infinity;
    const gap = ({ box }: Tree) =>
      Math.max(box[0] - x, 0, x - box[3]) ** 2 +
      Math.max(box[1] - y, 0, y - box[4]) ** 2 +
      Math.max(box[2] - z, 0, z - box[5]) ** 2;
    function search({ points, halves }: Tree) {
      if (points) {
        for (const at of points)
          best = Math.min(
            best,
            (positions[at] - x) ** 2 + (positions[at + 1] - y) ** 2 + (positions[at + 2] - z) ** 2,
          );
        return;
      }
      const gaps = halves!.map(gap);
      const near = gaps[0] <= gaps[1] ? 0 : 1;
      if (gaps[near] < best) search(halves![near]);
      if (gaps[1 - near] < best) search(halves![1 - near]);
    }
    search(root);
    return Math.sqrt(best);
  };
}

export function nodePosition(
  { size: [nx, ny], origin, spacing }: Grid,
  node: number,
): [number, number, number] {
  const index = [node % nx, Math.floor(node / nx) % ny, Math.floor(node / (nx * ny))];
  return index.map((i, axis) => origin[axis] + i * spacing[axis]) as [number, number, number];
}

/** The true distance at every node. */
export function exactField(grid: Grid, positions: ArrayLike<number>): Float64Array {
  const nearest = nearestDistance(positions);
  return new Float64Array(grid.size[0] * grid.size[1] * grid.size[2]).map((_, node) =>
    nearest(...nodePosition(grid, node)),
  );
}

/** Errors in voxels against the true nearest point, at every `stride`th node. */
export function nearestPointErrors(
  grid: Grid,
  values: Float32Array,
  positions: ArrayLike<number>,
  stride = 1,
) {
  const nearest = nearestDistance(positions);
  const errors = new Float64Array(Math.ceil(values.length / stride))
    .map(
      (_, i) => Math.abs(values[i * stride] - nearest(...nodePosition(grid, i * stride))) / grid.spacing[0],
    )
    .sort();
  return {
    mean: errors.reduce((sum, error) => sum + error) / errors.length,
    p99: errors[Math.floor(0.99 * errors.length)],
    max: errors[errors.length - 1],
  };
}

class MinHeap {
  items: [time: number, node: number][] = [];

  push(item: [number, number]) {
    let at = this.items.length;
    for (; at > 0 && this.items[(at - 1) >> 1][0] > item[0]; at = (at - 1) >> 1)
      this.items[at] = this.items[(at - 1) >> 1];
    this.items[at] = item;
  }

  pop() {
    const { items } = this;
    const [top, last] = [items[0], items.pop()!];
    let at = 0;
    for (let child = 1; child < items.length; at = child, child = 2 * at + 1) {
      if (child + 1 < items.length && items[child + 1][0] < items[child][0]) child++;
      if (items[child][0] >= last[0]) break;
      items[at] = items[child];
    }
    if (items.length > 0) items[at] = last;
    return top;
  }
}

/**
 * First-order fast marching in float64, from the finite entries of `seeds`, which stay fixed.
 * No other node goes below `floor`.
 */
export function fastMarch(
  { size, spacing }: Grid,
  seeds: Float64Array,
  { floor = 0, speed }: { floor?: number; speed?: ArrayLike<number> } = {},
): Float64Array {
  const times = seeds.slice();
  const known = new Uint8Array(times.length);
  const strides = [1, size[0], size[0] * size[1]];
  const neighbours = (node: number, axis: number) => {
    const place = Math.floor(node / strides[axis]) % size[axis];
    return [
      ...(place > 0 ? [node - strides[axis]] : []),
      ...(place < size[axis] - 1 ? [node + strides[axis]] : []),
    ];
  };
  function arrival(node: number) {
    const upwind = [0, 1, 2]
      .map((axis) => ({
        weight: spacing[axis] ** -2,
        time: Math.min(...neighbours(node, axis).map((other) => (known[other] ? times[other] : Infinity))),
      }))
      .sort((one, other) => (one.time < other.time ? -1 : 1));
    let [a, b, c, time] = [0, 0, -((speed?.[node] ?? 1) ** -2), Infinity];
    for (const axis of upwind) {
      const above = axis.time - upwind[0].time;
      if (!(above < time)) break;
      [a, b, c] = [a + axis.weight, b + axis.weight * above, c + axis.weight * above ** 2];
      time = (b + Math.sqrt(b * b - a * c)) / a;
    }
    return Math.max(floor, upwind[0].time + time);
  }

  const heap = new MinHeap();
  seeds.forEach((time, node) => time < Infinity && heap.push([time, node]));
  while (heap.items.length > 0) {
    const [, node] = heap.pop();
    if (known[node]) continue;
    known[node] = 1;
    for (let axis = 0; axis < 3; axis++)
      for (const other of neighbours(node, axis)) {
        if (known[other] || seeds[other] < Infinity || speed?.[other] === 0) continue;
        const time = arrival(other);
        if (time < times[other]) heap.push([(times[other] = time), other]);
      }
  }
  return times;
}

/** What `godunov` should give: fast marching from the exact distances of the nodes within two voxels of a point. */
export function godunovOracle(grid: Grid, positions: ArrayLike<number>): Float64Array {
  const floor = 2 * grid.spacing[0];
  const seeds = exactField(grid, positions).map((distance) => (distance < floor ? distance : Infinity));
  return fastMarch(grid, seeds, { floor });
}

/** The largest difference, as a share of the largest expected value. NaN if any value is. */
export function relativeError(values: ArrayLike<number>, expected: ArrayLike<number>): number {
  let [error, largest] = [values.length === expected.length ? 0 : NaN, 0];
  for (let i = 0; i < expected.length; i++) {
    if (values[i] !== expected[i]) error = Math.max(error, Math.abs(values[i] - expected[i]));
    if (expected[i] < Infinity) largest = Math.max(largest, expected[i]);
  }
  return error / largest;
}

/** How many values differ in any bit. */
export function differingBits(one: Float32Array, other: Float32Array): number {
  const [a, b] = [one, other].map(
    (values) => new Uint32Array(values.buffer, values.byteOffset, values.length),
  );
  return a.reduce((count, word, i) => count + Number(word !== b[i]), Math.abs(a.length - b.length));
}
