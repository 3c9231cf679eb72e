import { expect, test } from 'vitest';
import { moveClear, moveIntoOpen, moveToSeenSide } from '../../src/app/answers/places.ts';
import { describeRoom } from '../../src/app/answers/room.ts';
import {
  ballRound,
  nameOf,
  questionOf,
  shrunkToBall,
  spareInBall,
} from '../../src/app/answers/route-question.ts';
import type { Grid, Vec3 } from '../../src/core/grid/grid.ts';

const grid: Grid = { origin: [-5, -5, -5], size: [101, 101, 101], spacing: [0.1, 0.1, 0.1] };

function fieldOf(distance: (...place: Vec3) => number) {
  const sample = (xyz: ArrayLike<number>) =>
    Promise.resolve(
      Float32Array.from({ length: xyz.length / 3 }, (_, at) =>
        distance(xyz[3 * at], xyz[3 * at + 1], xyz[3 * at + 2]),
      ),
    );
  return { grid, sample };
}

test('room is rounded down, but not for the error of a binary fraction', () => {
  expect([3.599, 1.15, 3.6 - 3.4, -0.001].map((room) => describeRoom(room, 2))).toEqual([
    '3.59',
    '1.15',
    '0.20',
    '0.00',
  ]);
});

test("a question is read back from its job's name, and a radius is not taken for one", () => {
  for (const way of ['ground', 'air'] as const) {
    const question = { width: 1234.5678, height: 1e-7, way };
    expect(questionOf({ name: nameOf(question, 'US ft') })).toEqual(question);
  }
  expect(questionOf({ name: 'Route for radius 1 unit' })).toBeUndefined();
});

test('the corners of a thing touch its ball, with its spare room or once it is shrunk', () => {
  const size = { width: 3, height: 4 };
  expect(ballRound(size)).toBe(5);
  const spare = spareInBall(size, 7);
  expect(ballRound({ width: 3 + spare, height: 4 + spare })).toBeCloseTo(7, 12);
  expect(shrunkToBall(size, 2.5)).toEqual({ width: 1.5, height: 2 });
});

test.each([1, -1])(
  'a click on a wall goes to the side of the eye (%d), even at a grazing angle',
  async (side) => {
    const wall = fieldOf((x) => Math.abs(x));
    const seen = await moveToSeenSide(wall, [-0.01 * side, 0, 0], [10 * side, 40, 0]);
    const [x] = await moveClear(wall, seen, 1);
    expect(x * side).toBeGreaterThanOrEqual(1);
  },
);

test('an end moves into the open, but neither along a passage nor out of the grid', async () => {
  const [, , z] = await moveIntoOpen(
    fieldOf((_x, _y, up) => up),
    [0, 0, 1.04],
    1,
  );
  expect(z).toBeGreaterThanOrEqual(2);
  expect(z).toBeLessThan(2.3);
  const funnel = fieldOf((x, y, up) => 1.1 + 0.1 * x - Math.hypot(y, up));
  expect(await moveIntoOpen(funnel, [0, 0, 0], 1)).toEqual([0, 0, 0]);
  expect(
    (
      await moveIntoOpen(
        fieldOf((_x, _y, up) => up),
        [0, 0, 4.1],
        4,
      )
    )[2],
  ).toBeLessThanOrEqual(4.9);
});
