import type { FieldHeader } from '../core/field.ts';
import type { FieldBuffers } from '../gpu/field-buffers.ts';

/** A job's field as it stands, on the device. */
export interface ShownField {
  header: FieldHeader;
  buffers: FieldBuffers;
  /** True while the solver still changes it, and shares the device with the view. */
  solving: boolean;
}

/** What a view needs from the rest of the worker. */
export interface FieldFeed {
  /** The worker's device: a new one after a loss. Rejects with `webgpu-unavailable`. */
  gpu(): Promise<{ device: GPUDevice; software: boolean }>;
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
