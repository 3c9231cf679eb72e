import type { FieldHeader, LocalUpdate } from '../../core/field/field.ts';
import { layOutBricks, SITE_WORDS } from '../../core/grid/bricks.ts';
import { perAxis, volumeOf, type Vec3 } from '../../core/grid/grid.ts';
import { caseTable } from '../../core/mesh/cases.ts';
import { TILE, TILE_EDGE, TILE_WORDS } from '../../core/mesh/tiles.ts';
import type { Engine, FieldSolve } from '../../core/solver/engine.ts';
import { problemOf, reachOf } from '../../core/solver/problem.ts';
import { findBandBricks } from '../distance/band.ts';
import { seedTravelTime } from '../travel-time/speed-field.ts';
import { checkDistances } from './distances.ts';
import { seededDraw } from './probes.ts';
import { seedChecked } from './seeding.ts';
import { checkTimes } from './times.ts';
import { checkTopology } from './topology.ts';
import { WrongResult } from './wrong-result.ts';

const SIZE: Vec3 = [32, 16, 16];
const LONE_POINTS: Vec3[] = [
  [3.25, 4.5, 11.75],
  [8.125, 7.5, 2.5],
  [27.5, 13.25, 8],
];

/** Points in a clump, which contend for the same nodes. Pruning them scans three tiles on hardware. */
const CLUMP_POINTS = 8500;

const MESH_TILES = 12;

/** A solve of so few bricks that takes longer is going round in circles. */
const MAX_REPORTS = 200;

const { signal: NEVER } = new AbortController();

function nodeAt(index: number, [nx, ny]: Vec3): Vec3 {
  return [index % nx, Math.floor(index / nx) % ny, Math.floor(index / (nx * ny))];
}

/** A node is checked against its neighbours, so these bring in nearly all the others. */
function everyThirdNode(size: Vec3): Vec3[] {
  return Array.from({ length: Math.ceil(volumeOf(size) / 3) }, (_, index) => nodeAt(3 * index, size));
}

async function solveAndCheck({ solve }: FieldSolve, check: () => Promise<void>): Promise<void> {
  const endless = new AbortController();
  let reports = 0;
  try {
    await solve.run(endless.signal, () => {
      if (++reports > MAX_REPORTS) endless.abort(new WrongResult('the solve does not end'));
    });
    await check();
  } finally {
    solve.destroy();
  }
}

async function tryDistances(engine: Engine, update: LocalUpdate, band: number, clump: number): Promise<void> {
  const draw = seededDraw();
  const points = [
    ...Array.from({ length: clump }, () => perAxis((axis) => [14, 6, 6][axis] + draw(4096) / 1024)),
    ...LONE_POINTS,
  ];
  const floats = new Float32Array(points.length * SITE_WORDS);
  points.forEach((point, site) => floats.set(point, site * SITE_WORDS));
  const sites = {
    points: points.length,
    async *[Symbol.asyncIterator](): AsyncGenerator<Uint32Array<ArrayBuffer>> {
      yield new Uint32Array(floats.buffer.slice(0));
    },
  };
  const header: FieldHeader = {
    grid: { size: SIZE, origin: [0, 0, 0], spacing: [1, 1, 1] },
    update,
    scale: 1,
    radius: 0,
    band,
    extent: { min: [0, 0, 0], max: SIZE },
    hasColor: false,
  };
  const banded = band < Infinity ? await findBandBricks(sites, SIZE, reachOf(header), NEVER) : undefined;
  const layout = layOutBricks(SIZE, banded?.present);
  const field = { header, layout, solve: await seedChecked(engine, problemOf(header, layout), sites, NEVER) };
  await solveAndCheck(field, () => checkDistances(field, NEVER, everyThirdNode(SIZE)));
}

/** Uneven speeds and spacings, round a wall with a gap. */
async function tryTimes(engine: Engine): Promise<void> {
  const size: Vec3 = [20, 12, 10];
  const values = new Float32Array(volumeOf(size)).map((_, index) => {
    const [x, y, z] = nodeAt(index, size);
    return x === 9 && y > 2 ? 0 : 1 + ((x + 2 * y + 3 * z) % 5) / 2;
  });
  const speed = { grid: { size, origin: [0, 0, 0] as Vec3, spacing: [1, 1.5, 0.75] as Vec3 }, values };
  const field = await seedTravelTime(
    speed,
    [[3.25, 12, 2]],
    2,
    { engine, signal: NEVER },
    everyThirdNode(size),
  );
  await solveAndCheck(field, () => checkTimes(field, field.probes));
}

/** Tiles of noise, which has nearly every case. Each is a grid of its own, so it needs no neighbour. */
async function tryMesh(engine: Engine): Promise<void> {
  const draw = seededDraw();
  const tiles = new Uint32Array(MESH_TILES * TILE_WORDS);
  for (let tile = 0; tile < MESH_TILES; tile++) {
    const words = tiles.subarray(tile * TILE_WORDS);
    for (let row = 0; row < TILE_EDGE ** 2; row++) words[TILE.SIGNS + row] = draw(256);
    words.fill(tile, TILE.NEIGHBOURS, TILE.NODES).fill(TILE_EDGE - 1, TILE.NODES, TILE.CORNER);
  }
  const problem = { tiles, cases: caseTable(false) };
  checkTopology(problem, await engine.mesh(problem, NEVER, () => undefined));
}

/** Whether an engine gets small problems of every kind right. */
export async function solvesRight(engine: Engine): Promise<boolean> {
  const outcomes = await Promise.allSettled([
    tryDistances(engine, 'nearest-point', Infinity, CLUMP_POINTS),
    tryDistances(engine, 'godunov', Infinity, 0),
    tryDistances(engine, 'godunov', 3, 0),
    tryTimes(engine),
    tryMesh(engine),
  ]);
  for (const outcome of outcomes)
    if (outcome.status === 'rejected' && !(outcome.reason instanceof WrongResult)) throw outcome.reason;
  return outcomes.every(({ status }) => status === 'fulfilled');
}
