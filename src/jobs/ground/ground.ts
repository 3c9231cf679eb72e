import type { TimeSlicer } from '../../core/time-slicer.ts';
import { cellAt, SLOPE, tooManyCells, type Cells } from './cells.ts';
import { footingAt } from './gaps.ts';
import type { Footing, Surfaces } from './surfaces.ts';

const MAX_NODES = 2 ** 23;

/** Two levels of one cell lie more than this many rises apart. */
const LEVELS_APART = 4;

/** The steps along u and v to the four neighbours. Flipping the lowest bit of a direction turns it round. */
export const DU = [-1, 1, 0, 0];
export const DV = [0, 0, -1, 1];

/** The lesser of two slopes, or none if they disagree. So a kerb does not tilt the cells beside it. */
function minmod(a: number, b: number): number {
  if (Number.isNaN(a) || Number.isNaN(b)) return a || b || 0;
  return a * b <= 0 ? 0 : Math.abs(a) < Math.abs(b) ? a : b;
}

/**
 * The ground that joins one place, as a graph of cells with four neighbours each. A cell has a node for each level at
 * which that ground crosses it, such as under a bridge and on it. Node 0 is the start.
 */
export class Ground {
  readonly cells: Cells;
  readonly step: number;
  readonly rise: number;
  readonly cell: number[] = [];
  /** Four for each node, by direction. -1 where the ground ends. */
  readonly links: number[] = [];
  /** The nodes beside a drop or unseen ground. The ground ends somewhere within their cells. */
  readonly brinks = new Set<number>();
  /** A node's plane: its height at the centre, and its rise over one cell along u and along v. */
  readonly #level: number[] = [];
  readonly #slopes: number[] = [];
  /** The place from which each node got its height. */
  readonly #u: number[] = [];
  readonly #v: number[] = [];
  readonly #first: Int32Array;
  readonly #next: number[] = [];

  private constructor({ cells, step, rise }: Surfaces) {
    [this.cells, this.step, this.rise] = [cells, step, rise];
    this.#first = new Int32Array(cells.nx * cells.ny).fill(-1);
  }

  static async grow(surfaces: Surfaces, start: Footing, slicer: TimeSlicer): Promise<Ground> {
    const ground = new Ground(surfaces);
    const isWall = [false];
    ground.#add(start);
    for (let node = 0; node < ground.count; node++) {
      for (let direction = 0; direction < 4 && !isWall[node]; direction++) {
        const footing = ground.#reach(surfaces, node, direction);
        if (footing) isWall.push(footing.isWall);
        else if (ground.#endsInAir(surfaces, node, direction)) ground.brinks.add(node);
      }
      if (node % 64 === 0 && slicer.isDue) await slicer.yield();
    }
    for (let node = 0; node < ground.count; node++) {
      ground.#slopes.push(ground.#slopeAlong(node, 0), ground.#slopeAlong(node, 2));
      if (node % 4096 === 0 && slicer.isDue) await slicer.yield();
    }
    for (let node = 0; node < ground.count; node++)
      ground.#level[node] -= ground.heightAt(node, ground.#u[node], ground.#v[node]) - ground.#level[node];
    return ground;
  }

  get count(): number {
    return this.cell.length;
  }

  /** The centre of a node's cell. */
  uOf(node: number): number {
    return (this.cell[node] % this.cells.nx) + 0.5;
  }

  vOf(node: number): number {
    return Math.floor(this.cell[node] / this.cells.nx) + 0.5;
  }

  /** The height of a node's centre, which is that of its lowest point on level ground. */
  levelOf(node: number): number {
    return this.#level[node];
  }

  heightAt(node: number, u: number, v: number): number {
    return (
      this.#level[node] +
      this.#slopes[2 * node] * (u - this.uOf(node)) +
      this.#slopes[2 * node + 1] * (v - this.vOf(node))
    );
  }

  /** A cell's first node, and the one after a node in its cell. -1 ends the list. */
  firstIn(cell: number): number {
    return this.#first[cell];
  }

  after(node: number): number {
    return this.#next[node];
  }

  /** The node of a cell that is nearest to a height, or -1 if it has none. */
  nearest(cell: number, z: number): number {
    let best = this.#first[cell];
    for (let node = best; node >= 0; node = this.#next[node])
      if (Math.abs(this.#level[node] - z) < Math.abs(this.#level[best] - z)) best = node;
    return best;
  }

  #placeOf(node: number): Omit<Footing, 'isWall'> {
    return { u: this.#u[node], v: this.#v[node], z: this.#level[node] };
  }

  #add({ u, v, z }: Footing): number {
    if (this.count === MAX_NODES) throw tooManyCells();
    const cell = cellAt(this.cells, u, v);
    this.#u.push(u);
    this.#v.push(v);
    this.#level.push(z);
    this.links.push(-1, -1, -1, -1);
    this.#next.push(this.#first[cell]);
    return (this.#first[cell] = this.cell.push(cell) - 1);
  }

  /** Links a node to the ground in one direction. Returns that, if it is new. */
  #reach(surfaces: Surfaces, node: number, direction: number): Footing | undefined {
    const [u, v] = [this.uOf(node) + DU[direction], this.vOf(node) + DV[direction]];
    const cell = cellAt(this.cells, u, v);
    if (cell < 0 || this.links[4 * node + direction] >= 0) return undefined;
    const here = this.#placeOf(node);
    let other = this.nearest(cell, here.z);
    let footing: Footing | undefined;
    if (other < 0 || Math.abs(this.#level[other] - here.z) > LEVELS_APART * this.rise) {
      footing = footingAt(surfaces, u, v, here);
      if (!footing) return undefined;
      other = this.#add(footing);
    } else if (this.links[4 * other + (direction ^ 1)] >= 0 || !surfaces.joins(here, this.#placeOf(other))) {
      return undefined;
    }
    this.links[4 * node + direction] = other;
    this.links[4 * other + (direction ^ 1)] = node;
    return footing;
  }

  #endsInAir(surfaces: Surfaces, node: number, direction: number): boolean {
    if (this.links[4 * node + direction] >= 0) return false;
    const cell = cellAt(this.cells, this.uOf(node) + DU[direction], this.vOf(node) + DV[direction]);
    return (
      cell < 0 ||
      !surfaces.isSolid(cell, this.#level[node] + this.step, this.#level[node] + LEVELS_APART * this.rise)
    );
  }

  #slopeAlong(node: number, back: number): number {
    const [before, after] = [this.links[4 * node + back], this.links[4 * node + back + 1]];
    const slope = minmod(
      before < 0 ? NaN : this.#level[node] - this.#level[before],
      after < 0 ? NaN : this.#level[after] - this.#level[node],
    );
    const steepest = SLOPE * this.cells.side;
    return Math.max(-steepest, Math.min(steepest, slope));
  }
}
