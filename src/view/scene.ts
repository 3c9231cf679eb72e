import {
  faceCamera,
  fitCamera,
  HALF_VIEW,
  moveCamera,
  type Camera,
  type CameraMove,
  type Size,
} from '../core/view/camera.ts';
import { perAxis, type Box } from '../core/grid/grid.ts';
import { AXES, boxOf, offsetOf, placeSlice, sceneOf, unturn, type PlacedSlice } from '../core/view/field.ts';
import { mapLegend } from '../core/view/headroom.ts';
import { DEFAULT_OPTIONS, type DrawnMap } from '../core/view/picture.ts';
import type { ViewInfo, ViewMarks, ViewOptions } from '../core/view/view.ts';
import type { Frame } from './render/frame.ts';
import type { FieldStore, ShownField } from './field/feed.ts';
import type { ShownPoints } from './points/feed.ts';
import type { Findings } from './field/survey.ts';

/** What a view is to show, and from where. */
export class ViewScene {
  /** True without WebGPU: there is always a slice, and the camera faces it. */
  readonly flat: boolean;
  field?: ShownField;
  points?: ShownPoints;
  /** In device pixels. */
  screen: Size = { width: 0, height: 0 };
  pixelRatio = 1;
  #options = DEFAULT_OPTIONS;
  #map?: DrawnMap;
  /** Absent in the home view, which follows the field and the canvas's shape. */
  #camera?: Camera;

  constructor(flat: boolean) {
    this.flat = flat;
  }

  get options(): Required<ViewOptions> {
    return this.#options;
  }

  get visible(): boolean {
    return this.screen.width > 0 && this.screen.height > 0;
  }

  /** A map of headroom takes the place of the slice. */
  get map(): DrawnMap | undefined {
    return this.#map;
  }

  set map(map: DrawnMap | undefined) {
    const axis = this.slice?.axis;
    this.#map = map;
    if (this.flat && this.slice?.axis !== axis) this.fit();
  }

  get slice(): PlacedSlice | undefined {
    const { up } = this.#options;
    const plan = this.flat ? ({ axis: 'z', position: 'auto' } as const) : null;
    const slice = this.#map ? plan : this.#options.slice;
    const wanted = slice ?? (this.flat ? ({ axis: up, position: 'auto' } as const) : undefined);
    return this.field && wanted && placeSlice(this.field.header.grid, wanted);
  }

  /** In the frame in which the field is drawn. */
  get marks(): ViewMarks[] {
    const grid = this.field?.header.grid;
    if (!grid?.axes) return this.#options.marks;
    return this.#options.marks.map(({ positions, joined }) => ({
      joined,
      positions: Array.from({ length: positions.length / 3 }).flatMap((_, index) =>
        unturn(
          grid,
          perAxis((axis) => positions[3 * index + axis]),
        ),
      ),
    }));
  }

  /** The box round what there is to draw, if there is anything. */
  get box(): Box | undefined {
    const { field, slice } = this;
    if (!field) return this.points && withVolume(this.points.extent);
    if (!slice) return sceneOf(field.header);
    // The whole grid, so that the home view stays still as the slice moves.
    const box = boxOf(field.header.grid, 0.5);
    if (this.flat) box.min[AXES[slice.axis]] = box.max[AXES[slice.axis]] = slice.position;
    return box;
  }

  /** Returns true if more than the marks changed. */
  set(options: ViewOptions): boolean {
    const [before, axis] = [this.#options, this.slice?.axis];
    this.#options = { ...before, ...options };
    if (this.#options.up !== before.up || (this.flat && this.slice?.axis !== axis)) this.fit();
    return JSON.stringify({ ...before, marks: [] }) !== JSON.stringify({ ...this.#options, marks: [] });
  }

  fit(): void {
    this.#camera = undefined;
  }

  move(move: CameraMove): void {
    const { box } = this;
    if (!box || !this.visible) return;
    const allowed: CameraMove = this.flat && move.type === 'orbit' ? { ...move, type: 'pan' } : move;
    this.#camera = moveCamera(this.#cameraFor(box), allowed, box);
  }

  /** The scene in full detail on a bitmap of `size`. */
  frame(size: Size, { legend, lift }: Findings): Frame<FieldStore> | undefined {
    const { box, field, slice, map } = this;
    if (!box) return undefined;
    return {
      field,
      points: this.#options.points ? this.points : undefined,
      lift,
      scene: field ? sceneOf(field.header) : box,
      camera: this.#cameraFor(box),
      options: { ...this.#options, marks: this.marks },
      slice: slice && legend && { ...slice, legend },
      map: field && map && { drawn: map, legend: mapLegend(map, this.#options.clearance) },
      size,
      traced: size,
      ratio: (this.pixelRatio * size.height) / this.screen.height,
    };
  }

  #cameraFor(box: Box): Camera {
    const [{ up }, { slice }, aspect] = [this.#options, this, this.screen.width / this.screen.height];
    if (!this.flat || !slice) return this.#camera ?? fitCamera(box, aspect, up);
    const camera = this.#camera ?? faceCamera(box, aspect, slice.axis, up);
    const target = perAxis((axis) => (axis === AXES[slice.axis] ? slice.position : camera.target[axis]));
    return { ...camera, target };
  }
}

/** A camera cannot frame a single point. */
function withVolume({ min, max }: Box): Box {
  const margin = Math.hypot(...perAxis((axis) => max[axis] - min[axis])) / 200 || 0.5;
  return { min: perAxis((axis) => min[axis] - margin), max: perAxis((axis) => max[axis] + margin) };
}

/** What the page is told of a frame. */
export function describeFrame({
  field,
  points,
  camera,
  options,
  slice,
  map,
  size,
  ratio,
}: Frame<FieldStore>): Partial<ViewInfo> {
  return {
    grid: field?.header.grid,
    unit: field ? field.header.unit : points?.unit,
    offset: field && offsetOf(field.header, options.offset),
    slice:
      slice && !map
        ? { axis: slice.axis, position: slice.position, min: slice.min, max: slice.max }
        : undefined,
    legend: (map ?? slice)?.legend,
    points: points && { shown: points.buffers.count, total: points.total },
    unitsPerPixel: (2 * HALF_VIEW * camera.distance * ratio) / size.height,
  };
}
