import type { JobInfo } from '../../index.ts';

export const WAYS = { ground: 'on the ground', air: 'through the air' };

/** The cross-section of a thing. */
export interface Size {
  width: number;
  height: number;
}

/** What is to get through, and how. */
export interface RouteQuestion extends Size {
  way: keyof typeof WAYS;
}

/** The name of the job that answers a question. `questionOf` reads it back. */
export function nameOf({ width, height, way }: RouteQuestion, unit: string): string {
  return `Route for ${width} × ${height} ${unit} ${WAYS[way]}`;
}

/** What a route job was asked. Undefined for one that was given only a radius, as by earlier versions. */
export function questionOf({ name }: Pick<JobInfo, 'name'>): RouteQuestion | undefined {
  const [, width, height, way] = /^Route for (\S+) × (\S+) .*(ground|air)$/.exec(name) ?? [];
  if (!(Number(width) > 0 && Number(height) > 0)) return undefined;
  return { width: Number(width), height: Number(height), way: way as RouteQuestion['way'] };
}

/** The diameter of the ball that holds a cross-section, corners and all. */
export function ballRound({ width, height }: Size): number {
  return Math.hypot(width, height);
}

/** The length that can be added to both the width and the height, before the corners leave a ball. */
export function spareInBall({ width, height }: Size, diameter: number): number {
  return (Math.sqrt(2 * diameter ** 2 - (width - height) ** 2) - width - height) / 2;
}

/** The largest cross-section of the same shape that a ball holds. */
export function shrunkToBall(size: Size, diameter: number): Size {
  const share = diameter / ballRound(size);
  return { width: share * size.width, height: share * size.height };
}
