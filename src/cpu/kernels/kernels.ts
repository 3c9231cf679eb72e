import type { Vec3 } from '../../core/grid/grid.ts';

/** A field in memory, laid out as on the device, except that a brick holds nothing while its `BRICK.STAMP` is 0. */
export interface FieldArrays {
  values: Float32Array;
  /** Signed, so that they stay small integers in JavaScript engines. */
  sources: Int32Array;
  /** The site table's words, read as floats for their positions. */
  sites: Float32Array;
  links: Uint32Array;
  schedule: Uint32Array;
}

/** How nodes follow from their neighbours. See `Problem`. */
export interface UpdateRule {
  /** One of `UPDATE`. */
  update: number;
  tolerance: number;
  weights: Vec3;
}

/** Gives the number of the next entry of a list that this thread is to do. Negative when none is left. */
export type Claim = () => number;

/** One thread's means to do the entries of a list of `VISIT`s. No two bricks in a list that is relaxed share a face. */
export interface Relaxer {
  /** Sweeps each brick until it settles. Its offers are the lowest values that could improve a node across each face. */
  relax(claim: Claim): void;
  /** Changes no node. A brick's offers are the lowest values that nodes on its own faces would still take. */
  check(claim: Claim): void;
}

/** The bricks that seeding may lower. */
export interface SeedTarget {
  table: Uint32Array;
  /** Bricks along each axis. */
  size: Vec3;
  /** For each slot, 1 once it holds keys. */
  opened: Uint8Array;
  /** A key must be below this. */
  keyLimit: number;
  /** Slots from 1 that go to absent bricks as points touch them. */
  spareSlots: number;
}

/** A box of nodes. */
export interface NodeBox {
  first: Vec3;
  size: Vec3;
}

/** A list in a stack of candidates. `first` is a multiple of four. */
export interface CandidateList {
  first: number;
  count: number;
}

/** Lists of sites, each in the order of their indices, one after another. */
export interface CandidateStack {
  /** Four equal runs: the x, y and z of each candidate, and the bits of its index. */
  stack: Float32Array;
  scratch: Uint8Array;
}

/** One page, and its stored form. */
export interface PageArrays {
  values: Float32Array;
  sources: Int32Array;
  /** Those of the page's own slots. */
  links: Uint32Array;
  /** Only for a field whose values are the distances to its sources. */
  sites?: Float32Array;
  bytes: Uint8Array;
  scratch: Uint8Array;
}

/** The inner loops of the CPU engine. Every array must come from the `Heap` that has these kernels. */
export interface Kernels {
  relaxer(field: FieldArrays, rule: UpdateRule, visits: Int32Array, tile: Uint8Array): Relaxer;
  /**
   * Lowers the keys of the 4×4×4 nodes round each site from `first` to before `end`. An earlier site wins a tie.
   * Returns more than `spareSlots` if some brick got no slot, and else the slots that it gave out.
   */
  seed(field: FieldArrays, target: SeedTarget, first: number, end: number): number;
  /** Turns a brick's keys into distances, and says whether it holds a seed. */
  finishSeeds(field: FieldArrays, slot: number): boolean;
  /**
   * Copies to `to`, past the list, the candidates that can be the nearest to a node of the box and within `limit` of it.
   * `spread` tells for each axis how much a split across it would part them.
   */
  filter(
    stack: CandidateStack,
    list: CandidateList,
    to: number,
    box: NodeBox,
    limit: number,
  ): { count: number; spread: Vec3 };
  /**
   * Gives each node of a box of whole bricks the nearest of the stack's first `count` candidates: the first with the least
   * squared distance in float32. A node with none within `limit` is left unreached. Bricks follow each other, x fastest.
   */
  solveBox(
    stack: CandidateStack,
    count: number,
    box: NodeBox,
    limit: number,
    out: Pick<FieldArrays, 'values' | 'sources'>,
  ): void;
  /** Returns the number of bytes. */
  encodePage(page: PageArrays): number;
  /** Without `sites`, the sources can be left out. */
  decodePage(page: PageArrays, withSources: boolean): void;
}
