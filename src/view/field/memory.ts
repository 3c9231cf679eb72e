import { BRICK_NODES, FAR, PAGE_NODES, type BrickLayout } from '../../core/grid/bricks.ts';
import { IsofrontError } from '../../core/errors.ts';
import type { FieldPage } from '../../core/field/field.ts';

/** A field's values in the worker's own memory, for drawing without WebGPU. */
export class FieldMemory {
  readonly layout: BrickLayout;
  /** As `FieldBuffers.values`. */
  readonly values: Float32Array<ArrayBuffer>;

  /** No node is reached at first. */
  constructor(layout: BrickLayout) {
    this.layout = layout;
    try {
      this.values = new Float32Array(layout.slots * BRICK_NODES).fill(FAR);
    } catch (cause) {
      const message = 'There is not enough memory to draw the field. It can still be sampled and exported.';
      throw new IsofrontError('out-of-memory', message, { cause });
    }
  }

  writePage({ index, values }: FieldPage): void {
    this.values.set(values, index * PAGE_NODES);
  }
}
