import type { CameraMove } from './camera.ts';
import type { ErrorRecord } from '../errors.ts';
import type { Grid, Vec3 } from '../grid/grid.ts';

/** A plane through the field, across one axis. */
export interface ViewSlice {
  axis: 'x' | 'y' | 'z';
  /** The plane's coordinate on that axis, which is kept within the grid. `'auto'` is the grid's middle. */
  position: number | 'auto';
}

/** Places to point out, in the field's coordinates. */
export interface ViewMarks {
  /** x, y and z of each place. */
  positions: ArrayLike<number>;
  /** Draws a line through them in order, with a dot at each end, and not a dot at each. */
  joined?: boolean;
}

/** How a view draws. An option that is left out keeps its value. */
export interface ViewOptions {
  /** Draws the cloud. Default `false`. */
  points?: boolean;
  /** Draws the surface at `offset`. Default `true`. */
  surface?: boolean;
  /**
   * The value of the field at which the surface is drawn, in the input's units. The default, `'auto'`,
   * lies one voxel from the points, or on their spheres if `radius` is larger than that.
   */
  offset?: number | 'auto';
  /** Default `null`: no slice. */
  slice?: ViewSlice | null;
  /** Marks every part of the slice, or of a map of headroom, that is below this value. Default `null`. */
  clearance?: number | null;
  /** Outlines the bricks that the solver has still to visit, while the job runs. Default `false`. */
  activeBricks?: boolean;
  /** `'high'` blends the points that share a pixel and sharpens the surface's colours; `'fast'` does neither. Default `'high'`. */
  quality?: 'fast' | 'high';
  /** Colours the points and the surface as scanned, or by height. A scan without colour goes by height. Default `'scan'`. */
  color?: 'scan' | 'height';
  /** The axis that points up. A change returns to the home view. Default `'z'`. */
  up?: 'z' | 'y';
  /** Dots and lines, drawn pale where something hides them. Default: none. */
  marks?: ViewMarks[];
}

/** How the colours of the slice, or of a map of headroom, read. It follows the slice. Values are in `ViewInfo.unit`. */
export interface ViewLegend {
  /** The values at the ends of `colors`. Those beyond take the end's colour. */
  min: number;
  max: number;
  /** A slice's contour lines lie at the multiples of this. */
  contourStep: number;
  /** Evenly spaced CSS colours, from `min` to `max`. */
  colors: string[];
  /** The CSS colour of what is below `clearance`. */
  clearanceColor: string;
  /** Only for a map of headroom: the CSS colour of ground under open sky. */
  skyColor?: string;
}

/** What a view's canvas holds. */
export interface ViewInfo {
  /** The job that the view follows. */
  jobId?: string;
  /** `draft` while the camera moves or the job runs; `final` once nothing is left to draw. */
  picture: 'empty' | 'draft' | 'final';
  /** `'2d'` where WebGPU is missing: a slice is drawn face on, with its marks, and no points or surface. */
  renderer: 'webgpu' | '2d';
  /** The grid of the field in the picture. */
  grid?: Grid;
  /** The unit of length, if the file names one. */
  unit?: string;
  /** The surface's offset as drawn, and the range in which it is of use. Absent if the field has no surface. */
  offset?: { value: number; min: number; max: number };
  /** The slice as drawn, and the range of its position. */
  slice?: { axis: ViewSlice['axis']; position: number; min: number; max: number };
  /** Present with `slice`, and with a map of headroom. */
  legend?: ViewLegend;
  /** For a scale bar: the length that one CSS pixel spans, at the place that the camera circles. */
  unitsPerPixel?: number;
  /** The points in the picture, and those read so far. Fewer are shown of a cloud that is too large to draw. */
  points?: { shown: number; total: number };
  /** Why the field could not be drawn. The job is not affected. */
  error?: ErrorRecord;
}

/** A place in the picture. */
export interface ViewProbe {
  /** In the field's coordinates. */
  position: Vec3;
  /** The field's value there, as `Field.sample` gives it; on a drawn point, 0 less `radius`. NaN where there is none yet. */
  distance: number;
  /** Where the camera is, which tells the side from which the place is seen. */
  eye: Vec3;
  /** Only while a map of headroom is drawn: `Infinity` under open sky, and NaN off its ground. */
  headroom?: number;
}

/** What the worker tells the page: a frame was drawn, or could not be. */
export interface ViewEvent {
  type: 'info';
  info: Omit<ViewInfo, 'renderer'>;
}

/** The worker's side of one view. Calls resolve once they are noted, before anything is drawn. */
export interface ViewPort {
  renderer(): Promise<ViewInfo['renderer']>;
  show(jobId: string | undefined): Promise<void>;
  /** The canvas's size on screen, in device pixels, `ratio` to a CSS pixel. Nothing is drawn while either is 0. */
  resize(width: number, height: number, ratio: number): Promise<void>;
  move(move: CameraMove): Promise<void>;
  fit(): Promise<void>;
  set(options: ViewOptions): Promise<void>;
  /** `x` and `y` are in CSS pixels. */
  probe(x: number, y: number): Promise<ViewProbe | undefined>;
  png(): Promise<Uint8Array<ArrayBuffer>>;
  close(): Promise<void>;
}
