import { FAR } from '../../core/grid/bricks.ts';
import { invalid } from '../../core/job/check-spec.ts';
import { IsofrontError } from '../../core/errors.ts';
import type { FieldHeader, PagedField } from '../../core/field/field.ts';
import type { Grid } from '../../core/grid/grid.ts';
import { caseTable } from '../../core/mesh/cases.ts';
import type { MeshData, MeshOptions } from '../../core/mesh/mesh.ts';
import { checkTopology } from '../check/topology.ts';
import type { JobContext } from '../context.ts';
import { findTiles, readSigns } from './signs.ts';
import { stepsOf, Vertices } from './vertices.ts';
import { TimeSlicer } from '../../core/time-slicer.ts';

/** The shares of the progress bar at which reading, and the engine's work, end. */
const READ_END = 0.3;
const ENGINE_END = 0.6;

/** In voxels. No point is farther than this from a node, so a higher level encloses a node by each. */
const HALF_DIAGONAL = Math.sqrt(3) / 2;

function shown(value: number): number {
  return Number(value.toPrecision(4));
}

function checkLevel(level: number, { band, grid }: FieldHeader): void {
  if (!Number.isFinite(level)) throw invalid('level', 'a finite number', level);
  if (level >= band) {
    const message = `The field was solved only within its band of ${band}, so it has no surface at ${level}. Choose a level below the band, or solve again with a wider one.`;
    throw new IsofrontError('invalid-argument', message);
  }
  if (grid.size.includes(1)) {
    const message = `A grid of ${grid.size.join(' × ')} nodes is flat, and has no surface. A mesh needs two nodes or more along each axis.`;
    throw new IsofrontError('invalid-argument', message);
  }
}

/** @param lowest The field's least value as stored, if no node is below the level. */
function noSurface(level: number, { scale, radius }: FieldHeader, lowest?: number): IsofrontError {
  const cause =
    lowest === undefined
      ? 'the whole field is below it. Choose a lower level, or solve again on a grid that reaches further'
      : `the field's lowest value is ${shown(lowest * scale - radius)}. Choose a higher level`;
  return new IsofrontError('invalid-argument', `There is no surface at level ${level}: ${cause}.`);
}

function isMirrored(grid: Grid): boolean {
  const [i, j, k] = stepsOf(grid);
  return (
    i[0] * (j[1] * k[2] - j[2] * k[1]) +
      i[1] * (j[2] * k[0] - j[0] * k[2]) +
      i[2] * (j[0] * k[1] - j[1] * k[0]) <
    0
  );
}

/** The surface on which a finished field has the value `level`. A node at exactly that value is outside. */
export async function runMesh(
  { level }: MeshOptions,
  source: PagedField,
  context: JobContext,
): Promise<MeshData> {
  const { header } = source;
  const { engine, signal } = context;
  checkLevel(level, header);
  const between =
    (from: number, to: number) =>
    (fraction: number): void => {
      signal.throwIfAborted();
      context.progress('mesh', from + (to - from) * fraction);
    };
  context.progress('mesh', 0);
  const slicer = new TimeSlicer(signal);
  const threshold = Math.min(FAR, (level + header.radius) / header.scale);

  const signs = await readSigns(source, threshold, slicer, between(0, READ_END));
  const tiling = await findTiles(source, signs, slicer);
  if (tiling.tiles.length === 0)
    throw noSurface(level, header, signs.lowest < threshold ? undefined : signs.lowest);
  const problem = { tiles: tiling.tiles, cases: caseTable(isMirrored(header.grid)) };
  const { edges, indices } = await engine.mesh(problem, signal, between(READ_END, ENGINE_END));
  if (engine.name === 'webgpu') checkTopology(problem, { edges, indices });
  const vertices = new Vertices(source, tiling, edges);
  await vertices.place(threshold, slicer, between(ENGINE_END, 1));

  if (vertices.reachesSide) context.warn('The surface reaches the edge of the grid, and is open there.');
  if (header.update !== 'speed' && threshold < HALF_DIAGONAL) {
    const enough = shown(header.scale - header.radius);
    context.warn(
      `The surface is less than a voxel from the points, so it may miss some. Use a level of ${enough} or more, or finer voxels.`,
    );
  }
  const { positions, colors } = vertices;
  return { positions, indices, ...(colors && { colors }) };
}
