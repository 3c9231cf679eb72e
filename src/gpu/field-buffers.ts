import { BRICK_NODES, PAGE_NODES, SITE_WORDS, type BrickLayout } from '../core/grid/bricks.ts';
import { blankPage, type FieldPage } from '../core/field/field.ts';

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

/** Fills a buffer by copies, which a software adapter runs many times as fast as a shader. */
function repeatPage(device: GPUDevice, target: GPUBuffer, words: Uint32Array<ArrayBuffer>): void {
  const pattern = uploadStorage(device, 'blank page', words);
  const encoder = device.createCommandEncoder({ label: 'blank' });
  for (let offset = 0; offset < target.size; offset += pattern.size) {
    encoder.copyBufferToBuffer(pattern, 0, target, offset, pattern.size);
  }
  device.queue.submit([encoder.finish()]);
  pattern.destroy();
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
  #users = 1;

  /** No node is reached at first. */
  constructor(device: GPUDevice, layout: BrickLayout, sites: Uint32Array<ArrayBuffer> = new Uint32Array()) {
    this.device = device;
    this.layout = layout;
    this.table = uploadStorage(device, 'page table', layout.table);
    this.values = createStorage(device, 'values', layout.slots * BRICK_NODES);
    this.sources = createStorage(device, 'sources', layout.slots * BRICK_NODES);
    this.sites = uploadStorage(device, 'sites', sites);
    const page = blankPage(0);
    repeatPage(device, this.values, new Uint32Array(page.values.buffer));
    repeatPage(device, this.sources, page.sources);
  }

  /** Keeps the buffers alive until `destroy` is called once more. */
  share(): this {
    this.#users++;
    return this;
  }

  writePage({ index, values, sources }: FieldPage): void {
    this.device.queue.writeBuffer(this.values, index * PAGE_NODES * 4, values);
    this.device.queue.writeBuffer(this.sources, index * PAGE_NODES * 4, sources);
  }

  destroy(): void {
    if (--this.#users > 0) return;
    for (const buffer of [this.table, this.values, this.sources, this.sites]) buffer.destroy();
  }
}
