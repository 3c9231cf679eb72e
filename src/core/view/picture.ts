import { poseOf, rayThrough, type Camera, type Size } from './camera.ts';
import { perAxis, type Vec3 } from '../grid/grid.ts';
import { AXES, type PlacedSlice } from './field.ts';
import type { HeadroomMap } from '../job/headroom.ts';
import type { ViewLegend, ViewOptions } from './view.ts';

export const DEFAULT_OPTIONS: Required<ViewOptions> = {
  points: false,
  surface: true,
  offset: 'auto',
  slice: null,
  clearance: null,
  activeBricks: false,
  quality: 'high',
  color: 'scan',
  up: 'z',
  marks: [],
};

/** A map of headroom, with what drawing needs to know of its contents. */
export interface DrawnMap extends HeadroomMap {
  /** The lowest and the highest of `ground`. */
  relief: [low: number, high: number];
  /** The headroom that the colours should reach. */
  spanned: number;
}

/** What a picture depends on, apart from the field and the points. */
export interface Picture {
  camera: Camera;
  options: Required<ViewOptions>;
  slice?: PlacedSlice & { legend: ViewLegend };
  /** With a map there is no slice, except as the plane on which a 2D canvas lays it. */
  map?: { drawn: DrawnMap; legend: ViewLegend };
  /** The canvas. */
  size: Size;
  /** The rays to trace: at most `size`. */
  traced: Size;
  /** Pixels of the canvas to a CSS pixel. */
  ratio: number;
}

/** A place that a picture shows, in the frame in which the field is drawn. */
export interface Picked {
  position: Vec3;
  /** True if one of the cloud's points is drawn there. */
  onPoint?: boolean;
  /** Set if a map is drawn there. */
  headroom?: number;
}

/** Where the ray through a place on the canvas, in pixels, meets a slice's plane, and at what depth. */
export function meetSlice(
  { camera, size }: Picture,
  slice: PlacedSlice,
  x: number,
  y: number,
): { position: Vec3; depth: number } {
  const [{ eye }, ray, across] = [poseOf(camera), rayThrough(camera, size, x, y), AXES[slice.axis]];
  const depth = (slice.position - eye[across]) / ray[across];
  return {
    position: perAxis((axis) => (axis === across ? slice.position : eye[axis] + depth * ray[axis])),
    depth,
  };
}
