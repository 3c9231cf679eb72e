import type { CameraMove } from './camera.ts';
import type { ErrorRecord } from './errors.ts';
import type { Grid } from './grid.ts';

/** How a view draws. An option that is left out keeps its value. */
export interface ViewOptions {
  /**
   * The value of the field at which the surface is drawn, in the input's units. The default, `'auto'`,
   * lies one voxel from the points, or on their spheres if `radius` is larger than that.
   */
  offset?: number | 'auto';
}

/** What a view's canvas holds. */
export interface ViewInfo {
  /** The job that the view follows. */
  jobId?: string;
  /** `draft` while the camera moves or the job runs; `final` once nothing is left to draw. */
  picture: 'empty' | 'draft' | 'final';
  /** The grid of the field in the picture. */
  grid?: Grid;
  /** Why the field could not be drawn. The job is not affected. */
  error?: ErrorRecord;
}

/** What the worker tells the page: a frame was drawn, or could not be. */
export interface ViewEvent {
  type: 'info';
  info: ViewInfo;
}

/** The worker's side of one view. Calls resolve once they are noted, before anything is drawn. */
export interface ViewPort {
  show(jobId: string | undefined): Promise<void>;
  /** The canvas's size on screen, in device pixels. Nothing is drawn while either is 0. */
  resize(width: number, height: number): Promise<void>;
  move(move: CameraMove): Promise<void>;
  fit(): Promise<void>;
  set(options: ViewOptions): Promise<void>;
  close(): Promise<void>;
}
