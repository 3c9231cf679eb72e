import type { ResultData } from '../core/job/kinds.ts';
import type { WorkerEvent } from '../core/job/protocol.ts';
import type { Gpu } from '../gpu/device.ts';
import type { JobRecord } from '../storage/schema.ts';

/** The queue, as a view sees it. */
export interface JobSource {
  record(id: string): JobRecord | undefined;
  /** Reads a job afresh. */
  refresh(id: string): Promise<void>;
  /** Whether its input is being stored, so that it has no record yet. */
  isArriving(id: string): boolean;
  listen(listener: (event: WorkerEvent) => void): () => void;
}

/** The stored results that are not fields. */
export interface ResultSource {
  data(id: string): Promise<ResultData>;
}

/** The worker's one device. */
export interface DeviceSource {
  gpu(): Promise<Gpu>;
  /** Called when the device is lost. */
  onLoss: () => void;
}
