import type { ByteSource } from '../../core/cloud.ts';
import { volumeOf, type Grid } from '../../core/grid/grid.ts';
import type { BareVolume, TravelTimeOptions } from '../../core/job/spec.ts';
import type { Volume } from '../../core/field/volume.ts';
import { readVolume } from '../../formats/volume/read.ts';
import type { JobContext } from '../context.ts';
import { SOLVE_START, solveField } from '../solve-field.ts';
import { checkSpeedGrid, seedTravelTime } from './speed-field.ts';

const DEFAULT_SOURCE_RADIUS = 2;

/** The share of the progress bar at which reading ends. */
const READ_END = SOLVE_START / 2;

async function readBare(bytes: ByteSource, grid: Grid): Promise<Volume> {
  const { buffer, byteOffset } = await bytes.read(0, bytes.size);
  return { grid, values: new Float32Array(buffer, byteOffset, volumeOf(grid.size)) };
}

/** Solves the eikonal equation through a field of speeds. */
export function runTravelTime(options: TravelTimeOptions & BareVolume, context: JobContext): Promise<void> {
  const { grid, sources, sourceRadius = DEFAULT_SOURCE_RADIUS } = options;
  const { signal, engine } = context;
  return solveField(context, async () => {
    context.progress('read', 0);
    const [input] = await context.points();
    const bytes = input.type === 'file' ? input.bytes : input.positions;
    const checkGrid = (found: Grid): void => checkSpeedGrid(found, engine.maxBricks);
    if (grid) checkGrid(grid);
    const speed = grid
      ? await readBare(bytes, grid)
      : await readVolume(bytes, {
          signal,
          checkGrid,
          onProgress: (fraction) => context.progress('read', READ_END * fraction),
        });
    context.progress('seed', READ_END);
    return seedTravelTime(speed, sources, sourceRadius, context);
  });
}
