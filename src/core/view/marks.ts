import { projector, type Camera, type Size } from './camera.ts';
import { perAxis, type Vec3 } from '../grid/grid.ts';
import type { ViewMarks } from './view.ts';

/** In CSS pixels. The rim is white, so that a mark shows on any colour. */
const DOT_RADIUS = 4.5;
const LINE_RADIUS = 1.75;
export const MARK_RIM = 1.5;

/** A line with round ends, which is a dot if they meet. x, y and radius are in pixels; z is 1 / depth. */
interface Stroke {
  from: Vec3;
  to: Vec3;
  radius: number;
}

/** The strokes of marks in a picture with `ratio` pixels to a CSS pixel, cut off at depth `near`. */
export function strokesOf(
  marks: ViewMarks[],
  camera: Camera,
  size: Size,
  ratio: number,
  near: number,
): Stroke[] {
  const { depthOf, project } = projector(camera, size);
  const strokes: Stroke[] = [];
  const add = (a: Vec3, b: Vec3, radius: number): void => {
    const [depthA, depthB] = [depthOf(a), depthOf(b)];
    if (depthA < near && depthB < near) return;
    const cut = perAxis((axis) => a[axis] + ((b[axis] - a[axis]) * (near - depthA)) / (depthB - depthA));
    strokes.push({
      from: project(depthA < near ? cut : a),
      to: project(depthB < near ? cut : b),
      radius: radius * ratio,
    });
  };
  for (const { positions, joined } of marks) {
    const last = positions.length / 3 - 1;
    const place = (index: number): Vec3 => perAxis((axis) => positions[3 * index + axis]);
    for (let index = 0; index <= last; index++) {
      if (joined && index > 0) add(place(index - 1), place(index), LINE_RADIUS);
      if (!joined || index === 0 || index === last) add(place(index), place(index), DOT_RADIUS);
    }
  }
  return strokes;
}
