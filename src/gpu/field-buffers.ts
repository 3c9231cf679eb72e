import { BRICK_NODES, PAGE_NODES, SITE_WORDS, type BrickLayout } from '../core/bricks.ts';
import type { FieldPage } from '../core/field.ts';

/** A storage buffer that can be copied to and from. */
export function createStorage(device: GPUDevice, label: string, words: number): GPUBuffer {
  const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST;
  return device.createBuffer({ label, size: words * 4, usage });
}

/** A storage buffer that starts with these words. */
export function uploadStorage(device: GPUDevice, label: string, words: Uint32Array<ArrayBuffer>): GPUBuffer {
  const buffer = createStorage(device, label, Math.max(words.length, SITE_WORDS));
  device.queue.writeBuffer(buffer, 0, words);
  return buffer;
}

/** A field on the device: what the solver writes and the renderer reads. */
export class FieldBuffers {
  readonly device: GPUDevice;
  readonly layout: BrickLayout;
  /** `array<u32>`: the layout's page table. */
  readonly table: GPUBuffer;
  /** `array<f32>`: the distance in voxels of node n of slot s at `s * BRICK_NODES + n`, or `FAR`. */
  readonly values: GPUBuffer;
  /** `array<u32>`: for each node, an index into `sites`, or `NO_SOURCE`. */
  readonly sources: GPUBuffer;
  /** `array<vec4u>`: the points that won a node; see `SITE_WORDS`. */
  sites: GPUBuffer;

  /** The nodes start as zeros: fill every page, the void slot's too, before use. */
  constructor(device: GPUDevice, layout: BrickLayout, sites: Uint32Array<ArrayBuffer> = new Uint32Array()) {
    this.device = device;
    this.layout = layout;
    this.table = uploadStorage(device, 'page table', layout.table);
    this.values = createStorage(device, 'values', layout.slots * BRICK_NODES);
    this.sources = createStorage(device, 'sources', layout.slots * BRICK_NODES);
    this.sites = uploadStorage(device, 'sites', sites);
  }

  writePage({ index, values, sources }: FieldPage): void {
    this.device.queue.writeBuffer(this.values, index * PAGE_NODES * 4, values);
    this.device.queue.writeBuffer(this.sources, index * PAGE_NODES * 4, sources);
  }

  destroy(): void {
    for (const buffer of [this.table, this.values, this.sources, this.sites]) buffer.destroy();
  }
}
