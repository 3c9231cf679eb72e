import type { FieldBuffers } from '../../gpu/field-buffers.ts';
import type { DrawnField } from '../render/frame.ts';
import type { FieldMemory } from './memory.ts';

/** Where a field is kept for drawing: on the device, if there is one. */
export type FieldStore = FieldBuffers | FieldMemory;

export type ShownField = DrawnField<FieldStore>;

/** What a view needs from the rest of the worker. */
export interface FieldFeed {
  /** The worker's device: a new one after a loss. `undefined`, always or never, without WebGPU. */
  gpu(): Promise<{ device: GPUDevice; software: boolean } | undefined>;
  /**
   * Calls `listener` whenever the job's field appears, changes or moves to other buffers, which may be on
   * a new device, and with `undefined` before the buffers are destroyed. Returns a function that stops it.
   */
  watch(
    jobId: string,
    listener: (field: ShownField | undefined) => void,
    onError: (error: unknown) => void,
  ): () => void;
}
