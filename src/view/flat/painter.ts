import { BRICK_EDGE, LINK_POSITION, LINK_WORDS } from '../../core/grid/bricks.ts';
import { projector } from '../../core/view/camera.ts';
import { perAxis } from '../../core/grid/grid.ts';
import { BRICK, brickWord, IDLE } from '../../core/solver/schedule.ts';
import { BRICK_COLOR, cssColor, MARK_COLOR } from '../../core/view/colors.ts';
import { AXES } from '../../core/view/field.ts';
import { MARK_RIM, strokesOf } from '../../core/view/marks.ts';
import { meetSlice, type Picked } from '../../core/view/picture.ts';
import type { ViewMarks } from '../../core/view/view.ts';
import type { Frame } from '../render/frame.ts';
import { Pacer } from '../render/pacer.ts';
import type { Painter } from '../render/painter.ts';
import type { FieldMemory } from '../field/memory.ts';
import { paintPlan, pickPlan } from './plan.ts';
import { paintSlice, sliceSampler } from './slice.ts';

type FlatFrame = Frame<FieldMemory>;

/** Puts a slice or a map, seen face on, on a canvas without WebGPU. */
export class FlatPainter implements Painter<FieldMemory> {
  readonly pacer = new Pacer(true);
  readonly longestSide = 4096;
  readonly #canvas: OffscreenCanvas;
  readonly #context: OffscreenCanvasRenderingContext2D;
  /** The slice at its traced size. */
  readonly #layer = new OffscreenCanvas(1, 1).getContext('2d')!;
  shown?: FlatFrame;

  constructor(canvas: OffscreenCanvas) {
    this.#canvas = canvas;
    this.#context = canvas.getContext('2d')!;
  }

  async prepare(): Promise<void> {}

  async paintAtOnce(frame: FlatFrame): Promise<void> {
    const { field, slice, map, traced } = frame;
    const start = performance.now();
    Object.assign(this.#layer.canvas, traced);
    if (field && slice)
      this.#layer.putImageData(map ? paintPlan(frame, slice, map) : paintSlice(frame, slice, field), 0, 0);
    this.pacer.record(traced.width * traced.height, performance.now() - start);
    this.shown = frame;
    await this.repaint(frame.options.marks);
  }

  async paintInBatches(frame: FlatFrame): Promise<boolean> {
    await this.paintAtOnce(frame);
    return true;
  }

  async repaint(marks: ViewMarks[]): Promise<void> {
    if (!this.shown) return;
    const { size } = this.shown;
    // Setting the size also clears the canvas.
    Object.assign(this.#canvas, size);
    this.#context.drawImage(this.#layer.canvas, 0, 0, size.width, size.height);
    this.#outlineBricks(this.shown);
    this.#drawMarks(this.shown, marks);
  }

  async pick(x: number, y: number): Promise<Picked | undefined> {
    const frame = this.shown;
    if (!frame?.field || !frame.slice) return undefined;
    if (frame.map) return pickPlan(frame, frame.slice, frame.map, x, y);
    const { position } = meetSlice(frame, frame.slice, x, y);
    const { grid, band } = frame.field.header;
    const { origin, spacing, size } = grid;
    const place = perAxis((axis) => (position[axis] - origin[axis]) / spacing[axis]);
    if (place.some((node, axis) => node < -0.5 || node > size[axis] - 0.5)) return undefined;
    // Once a band is solved, all that it leaves clear is known to lie beyond it.
    const known =
      (band < Infinity && !frame.field.solving) || !Number.isNaN(sliceSampler(frame.field)(...place));
    return known ? { position } : undefined;
  }

  async png(marks: ViewMarks[]): Promise<Blob> {
    await this.repaint(marks);
    return this.#canvas.convertToBlob();
  }

  async clear(): Promise<void> {
    this.destroy();
  }

  destroy(): void {
    this.shown = undefined;
    this.#context.clearRect(0, 0, this.#canvas.width, this.#canvas.height);
  }

  #outlineBricks({ field, slice, options, camera, size, ratio }: FlatFrame): void {
    if (!options.activeBricks || !slice || !(field?.schedule instanceof Uint32Array)) return;
    const { origin, spacing, size: nodes } = field.header.grid;
    const { bricks, links } = field.buffers.layout;
    const across = AXES[slice.axis];
    const layer = Math.floor(Math.round((slice.position - origin[across]) / spacing[across]) / BRICK_EDGE);
    const { project } = projector(camera, size);
    Object.assign(this.#context, { strokeStyle: cssColor(BRICK_COLOR), lineWidth: ratio });
    for (let slot = 1; slot <= bricks; slot++) {
      const at = slot * LINK_WORDS + LINK_POSITION;
      if (links[at + across] !== layer || field.schedule[brickWord(slot, BRICK.KEY)] === IDLE) continue;
      const [from, to] = [0, 1].map((side) => {
        const node = perAxis((axis) => Math.min((links[at + axis] + side) * BRICK_EDGE, nodes[axis]) - 0.5);
        return project(
          perAxis((axis) => (axis === across ? slice.position : origin[axis] + node[axis] * spacing[axis])),
        );
      });
      this.#context.strokeRect(from[0], from[1], to[0] - from[0], to[1] - from[1]);
    }
  }

  /** Marks are laid flat on the slice, as on a map. */
  #drawMarks({ slice, camera, size, ratio }: FlatFrame, marks: ViewMarks[]): void {
    if (!slice) return;
    const flatten = (value: number, at: number): number =>
      at % 3 === AXES[slice.axis] ? slice.position : value;
    const flat = marks.map((mark) => ({ ...mark, positions: Array.from(mark.positions, flatten) }));
    const strokes = strokesOf(flat, camera, size, ratio, 0);
    const context = this.#context;
    context.lineCap = 'round';
    for (const rim of [MARK_RIM * ratio, 0]) {
      context.strokeStyle = rim ? 'white' : cssColor(MARK_COLOR);
      for (const { from, to, radius } of strokes) {
        context.lineWidth = 2 * (radius + rim);
        context.beginPath();
        context.moveTo(from[0], from[1]);
        // A line of no length is not drawn.
        context.lineTo(to[0] + 0.01, to[1]);
        context.stroke();
      }
    }
  }
}
