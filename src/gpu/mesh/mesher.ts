import {
  allocateTopology,
  meshTooLarge,
  TILE_ROWS,
  TILE_WORDS,
  type MeshProblem,
  type MeshTopology,
} from '../../core/mesh/tiles.ts';
import { maxStorageBytes } from '../device.ts';
import { createStorage, uploadStorage } from '../field-buffers.ts';
import type { GpuGuard } from '../guard.ts';
import { stage, type WordRange } from '../readback.ts';
import type { PrefixScanKernel } from '../prefix-scan/kernel.ts';
import { uploadUniform, type BoundStage } from '../stage.ts';
import type { MeshProgram } from './program.ts';

/**
 * Tiles in one submission: a million cells, far from any watchdog. With five triangles in every cell their
 * indices take 63 MB, which any device can bind.
 */
export const BATCH_TILES = 2048;

/** The share of the work that counting takes. */
const COUNT_SHARE = 0.2;

/** Marching cubes on the device, for one mesh: count, scan, emit. Only a batch of the result is ever there. */
export class GpuMesher {
  readonly #guard: GpuGuard;
  readonly #program: MeshProgram;
  readonly #scan: PrefixScanKernel;
  readonly #signal: AbortSignal;
  readonly #owned: { destroy(): void }[] = [];

  constructor(guard: GpuGuard, program: MeshProgram, scan: PrefixScanKernel, signal: AbortSignal) {
    this.#guard = guard;
    this.#program = program;
    this.#scan = scan;
    this.#signal = signal;
  }

  async mesh(problem: MeshProblem, onProgress: (fraction: number) => void): Promise<MeshTopology> {
    const tiles = problem.tiles.length / TILE_WORDS;
    const most = Math.floor(maxStorageBytes(this.#guard.device) / (4 * TILE_WORDS));
    if (tiles > most)
      throw meshTooLarge(
        `The surface crosses ${tiles} bricks, and this GPU holds ${most}; the CPU engine may take it.`,
      );
    // The tile with which each batch starts, and then the end.
    const bounds = Array.from({ length: Math.ceil(tiles / BATCH_TILES) + 1 }, (_, batch) =>
      Math.min(tiles, batch * BATCH_TILES),
    );
    try {
      const buffers = await this.#count(problem, bounds);
      return await this.#emit(buffers, bounds, onProgress);
    } finally {
      for (const resource of this.#owned.splice(0)) resource.destroy();
    }
  }

  /** Counts and scans. Returns the buffers by their names in WGSL. */
  async #count({ tiles, cases }: MeshProblem, bounds: number[]): Promise<Record<string, GPUBuffer>> {
    const guard = this.#guard;
    // A last row of nothing, whose place in a scan is the total.
    const rows = (tiles.length / TILE_WORDS) * TILE_ROWS + 1;
    const buffers = {
      batch: this.#own(() => uploadUniform(guard.device, 'mesh batch', new ArrayBuffer(16))),
      tiles: this.#own(() => uploadStorage(guard.device, 'mesh tiles', tiles)),
      cases: this.#own(() => uploadStorage(guard.device, 'mesh cases', cases)),
      crossings: this.#storage('crossings', rows),
      vertex_counts: this.#storage('vertex counts', rows),
      triangle_counts: this.#storage('triangle counts', rows),
      first_vertices: this.#storage('first vertices', rows),
      first_triangles: this.#storage('first triangles', rows),
    };
    await guard.check();
    this.#signal.throwIfAborted();
    const count = guard.run(() => this.#program.count.bind(buffers));
    for (let batch = 0; batch + 1 < bounds.length; batch++)
      this.#dispatch(count, buffers.batch, bounds[batch], bounds[batch + 1]);
    for (const [input, output] of [
      [buffers.vertex_counts, buffers.first_vertices],
      [buffers.triangle_counts, buffers.first_triangles],
    ]) {
      const scan = this.#own(() => this.#scan.bind({ input, output, count: rows }));
      guard.compute('mesh scan', (pass) => scan.dispatch(pass));
    }
    return buffers;
  }

  async #emit(
    buffers: Record<string, GPUBuffer>,
    bounds: number[],
    onProgress: (fraction: number) => void,
  ): Promise<MeshTopology> {
    const batches = bounds.length - 1;
    const [vertices, triangles] = [new Uint32Array(bounds.length), new Uint32Array(bounds.length)];
    const atBounds = (buffer: GPUBuffer): WordRange[] =>
      bounds.map((tile) => ({ buffer, first: tile * TILE_ROWS, count: 1 }));
    await this.#read(
      [...atBounds(buffers.first_vertices), ...atBounds(buffers.first_triangles)],
      [vertices, triangles],
    );
    const topology = allocateTopology(vertices[batches], triangles[batches]);

    const largest = (firsts: Uint32Array): number =>
      Math.max(1, ...firsts.subarray(1).map((end, batch) => end - firsts[batch]));
    const edges = this.#storage('edges', largest(vertices));
    const indices = this.#storage('indices', 3 * largest(triangles));
    const emit = this.#guard.run(() => this.#program.emit.bind({ ...buffers, edges, indices }));
    for (let batch = 0; batch < batches; batch++) {
      onProgress(COUNT_SHARE + ((1 - COUNT_SHARE) * batch) / batches);
      this.#dispatch(emit, buffers.batch, bounds[batch], bounds[batch + 1]);
      const parts = [
        topology.edges.subarray(vertices[batch], vertices[batch + 1]),
        topology.indices.subarray(3 * triangles[batch], 3 * triangles[batch + 1]),
      ];
      await this.#read(
        [edges, indices].map((buffer, part) => ({ buffer, first: 0, count: parts[part].length })),
        parts,
      );
    }
    return topology;
  }

  #dispatch(bound: BoundStage, batch: GPUBuffer, first: number, end: number): void {
    this.#guard.run(() => this.#guard.device.queue.writeBuffer(batch, 0, Uint32Array.of(first)));
    this.#guard.compute('mesh', (pass) => bound.dispatch(pass, end - first));
  }

  /** Fills `targets`, one after the other, with the words of `ranges`. */
  async #read(ranges: WordRange[], targets: Uint32Array[]): Promise<void> {
    const staging = stage(this.#guard, 'mesh readback', ranges);
    try {
      await this.#guard.read(staging, (bytes) => {
        let words = new Uint32Array(bytes);
        for (const target of targets) {
          target.set(words.subarray(0, target.length));
          words = words.subarray(target.length);
        }
      });
      this.#signal.throwIfAborted();
    } finally {
      staging.destroy();
    }
  }

  #storage(label: string, words: number): GPUBuffer {
    return this.#own(() => createStorage(this.#guard.device, `mesh ${label}`, words));
  }

  #own<Resource extends { destroy(): void }>(create: () => Resource): Resource {
    const resource = this.#guard.run(create);
    this.#owned.push(resource);
    return resource;
  }
}
