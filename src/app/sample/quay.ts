import type { Vec3 } from '../../index.ts';
import { box, group, rod, type Paint, type Solid } from './solids.ts';

// Metres. The water, which returns no light, is at z = 0, and the quay's edge runs along y = 0.
const DECK = 3.5;

function plain(color: Vec3): Paint {
  return () => color;
}

/** Stripes across one axis, such as the ribs of sheet metal. */
function striped(axis: number, period: number, first: Vec3, second: Vec3): Paint {
  return (place) => (Math.floor((2 * place[axis]) / period) % 2 === 0 ? first : second);
}

const paving: Paint = ([x, y]) => {
  if (y < 0.45) return Math.floor(x) % 2 === 0 ? [240, 196, 40] : [60, 58, 56];
  if (Math.abs(y - 2.5) < 0.15 || Math.abs(y - 7.5) < 0.15) return [104, 88, 78];
  if (Math.abs(y - 9.6) < 0.14 && x % 3 < 1.8) return [244, 244, 238];
  const slab = 176 + 5 * ((Math.floor(x / 4) * 2 + Math.floor(y / 4) * 3) % 4);
  return [slab, slab - 3, slab - 10];
};
const pileConcrete: Paint = ([, , z]) => (z < 1.1 ? [78, 102, 70] : [168, 160, 146]);
const CRANE_ORANGE = plain([238, 122, 36]);
const STEEL = plain([66, 72, 82]);

function piles(): Solid {
  const bent = (x: number): Solid =>
    group([0.8, 5, 9, 14, 19].map((y) => rod([x, y, 0], [x, y, DECK - 0.7], 0.38, pileConcrete)));
  return group([1, 5.25, 9.5, 13.75, 18, 22.25, 26.5, 30.75, 35].map(bent));
}

function bollards(): Solid {
  const red = plain([196, 52, 44]);
  const bollard = (x: number): Solid =>
    group([
      rod([x, 1, DECK], [x, 1, DECK + 0.7], 0.2, STEEL),
      rod([x, 1, DECK + 0.7], [x, 1, DECK + 0.9], 0.36, red),
      rod([x - 0.9, -0.3, DECK - 0.6], [x + 0.9, -0.3, DECK - 0.6], 0.35, plain([44, 44, 48])),
    ]);
  return group([3, 10.5, 18, 25.5, 33].map(bollard));
}

/** A portal crane, with its jib out over the water. */
function crane(): Solid {
  const top = DECK + 6;
  const legs = [24, 29].flatMap((x) =>
    [2.5, 7.5].map((y) =>
      group([
        box([x - 0.8, y - 0.35, DECK], [x + 0.8, y + 0.35, DECK + 0.7], STEEL),
        rod([x, y, DECK + 0.7], [26.5 + (x - 26.5) * 0.65, 5 + (y - 5) * 0.65, top], 0.28, CRANE_ORANGE),
      ]),
    ),
  );
  const tip: Vec3 = [26.5, -6.5, top + 8];
  const peak: Vec3 = [26.5, 5.6, top + 6.5];
  const house: Paint = ([, y, z]) =>
    y < 4.4 && z > top + 1.6 && z < top + 2.5 ? [52, 96, 132] : [236, 234, 226];
  const jib = [25.4, 27.6].map((x) => rod([x, 3.2, top + 0.6], tip, 0.2, CRANE_ORANGE));
  return group([
    group(legs),
    box([24.4, 2.9, top], [28.6, 7.1, top + 0.6], CRANE_ORANGE),
    box([25.1, 3.6, top + 0.6], [27.9, 8, top + 3], house),
    group([4.2, 7.6].map((y) => rod([26.5, y, top + 3], peak, 0.16, CRANE_ORANGE))),
    group([...jib, rod(peak, tip, 0.06, STEEL)]),
    group([
      rod(tip, [26.5, -6.5, top + 1.5], 0.06, STEEL),
      rod([26.5, -6.5, top + 0.7], [26.5, -6.5, top + 1.5], 0.28, plain([240, 196, 40])),
    ]),
  ]);
}

/** Its doorway is 4 m wide and 3.6 m high, and faces the water. */
function shed(): Solid {
  const eaves = DECK + 5;
  const brick: Paint = ([, , z]) => (z < DECK + 0.7 ? [132, 128, 122] : [178, 84, 62]);
  const frame = plain([238, 236, 228]);
  return group([
    box([2, 12, DECK], [7, 12.25, eaves], brick),
    box([11, 12, DECK], [16, 12.25, eaves], brick),
    box([7, 12, DECK + 3.6], [11, 12.25, eaves], brick),
    box([6.6, 11.9, DECK], [7, 12, DECK + 3.6], frame),
    box([11, 11.9, DECK], [11.4, 12, DECK + 3.6], frame),
    box([6.6, 11.9, DECK + 3.6], [11.4, 12, DECK + 4], frame),
    box([2, 12, DECK], [2.25, 19, eaves], brick),
    box([15.75, 12, DECK], [16, 19, eaves], brick),
    box([2, 18.75, DECK], [16, 19, eaves], brick),
    box([1.6, 11.6, eaves], [16.4, 19.4, eaves + 0.25], striped(0, 1.6, [104, 118, 132], [122, 136, 150])),
  ]);
}

function cargo(): Solid {
  const container = (x: number, y: number, z: number, [r, g, b]: Vec3): Solid =>
    box([x, y, z], [x + 6.06, y + 2.44, z + 2.59], striped(0, 1, [r, g, b], [r * 0.86, g * 0.86, b * 0.86]));
  const timber = plain([200, 160, 104]);
  return group([
    container(20, 16, DECK, [44, 110, 186]),
    container(20.4, 16, DECK + 2.59, [226, 182, 56]),
    container(28, 14, DECK, [46, 150, 124]),
    box([13, 5, DECK], [14.6, 6.6, DECK + 1.3], timber),
    box([15.2, 5.4, DECK], [16.4, 6.6, DECK + 0.9], timber),
  ]);
}

/** A made-up quay: a deck on piles, with bollards, a crane, a shed and cargo. */
export function buildQuay(): Solid {
  return group([
    box([0, 0, DECK - 0.7], [36, 20, DECK], paving),
    shed(),
    cargo(),
    crane(),
    bollards(),
    piles(),
  ]);
}

/** Where the scanner stood: on tripods, inside the shed, on two masts and on a boat. */
export const STATIONS: Vec3[] = [
  [8, 6, DECK + 2.4],
  [20, 9.5, DECK + 2.4],
  [34, 9, DECK + 2.4],
  [9, 15, DECK + 1.8],
  [12, 8, DECK + 13],
  [33, 12, DECK + 14],
  [10, -9, 1.6],
  [33, -9, 1.6],
];
