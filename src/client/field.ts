import { checkChoice, invalid } from '../core/check-spec.ts';
import type { Grid } from '../core/grid.ts';
import type { FieldFormat } from '../core/protocol.ts';
import type { Connection } from './connection.ts';

/** Values on a grid. They stay in storage, and can be read until the job is removed. */
export interface Field {
  readonly grid: Grid;
  /** Every node's value in the input's units: node (i, j, k) is at `i + size[0] * (j + size[1] * k)`. */
  values(): Promise<Float32Array>;
  /** The trilinear value at each x, y, z triple, in the input's coordinates. NaN outside the grid. */
  sample(xyz: ArrayLike<number>): Promise<Float32Array>;
  /** The field as a file of float32 values. */
  export(format: FieldFormat): Promise<Blob>;
}

const FORMATS: FieldFormat[] = ['nrrd'];

function copyPositions(xyz: ArrayLike<number> | undefined): Float64Array {
  const isNested = Array.isArray(xyz) && xyz.some((item) => typeof item !== 'number');
  if (typeof xyz !== 'object' || xyz?.length % 3 !== 0 || isNested) {
    throw invalid('xyz', 'a flat list of numbers, three for each position', xyz);
  }
  return new Float64Array(xyz);
}

export function createField(connection: Connection, id: string, grid: Grid): Field {
  return {
    grid,
    values: () => connection.call((remote) => remote.values(id)),
    async sample(xyz) {
      const positions = copyPositions(xyz);
      return connection.call((remote) => remote.sample(id, positions));
    },
    async export(format) {
      checkChoice(format, 'format', FORMATS);
      return connection.call((remote) => remote.exportField(id, format));
    },
  };
}
