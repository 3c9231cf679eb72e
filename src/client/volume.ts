import { checkVec3, invalid } from '../core/job/check-spec.ts';
import { IsofrontError } from '../core/errors.ts';
import { areAtRightAngles, volumeOf, type Grid, type Vec3 } from '../core/grid/grid.ts';
import type { SentPoints } from '../core/job/protocol.ts';

/** A value for each node of a grid: a NRRD or NPY file, the http(s) URL of one, or an array with x fastest. */
export type VolumeSource = Blob | URL | { grid: Grid; values: Float32Array };

function checkAxes(value: unknown, name: string): [Vec3, Vec3, Vec3] {
  const axes = Array.isArray(value) ? value.map((axis, place) => checkVec3(axis, `${name}[${place}]`)) : [];
  if (axes.length !== 3 || !areAtRightAngles(axes))
    throw invalid(name, 'three unit vectors at right angles', value);
  return [axes[0], axes[1], axes[2]];
}

function checkGrid(grid: Partial<Grid> | undefined, name: string): Grid {
  const [size, origin, spacing] = (['size', 'origin', 'spacing'] as const).map((part) =>
    checkVec3(grid?.[part], `${name}.${part}`),
  );
  if (!size.every((nodes) => Number.isInteger(nodes) && nodes >= 1))
    throw invalid(`${name}.size`, 'whole numbers, 1 or more', size.join());
  if (spacing.includes(0)) throw invalid(`${name}.spacing`, 'other than 0 on every axis', spacing.join());
  return { size, origin, spacing, ...(grid?.axes && { axes: checkAxes(grid.axes, `${name}.axes`) }) };
}

/** Checks a volume. An array is copied, and travels and is stored as float32 positions are, beside its grid. */
export function packVolume(source: unknown, name: string): { input: SentPoints<Blob>; grid?: Grid } {
  if (source instanceof Blob) return { input: { file: source } };
  if (source instanceof URL) return { input: { url: source.href } };
  const given = (source ?? {}) as { grid?: Grid; values?: unknown };
  const { values } = given;
  if (!(values instanceof Float32Array))
    throw invalid(name, 'a Blob, a URL object, or { grid, values } with a Float32Array', source);
  const grid = checkGrid(given.grid, `${name}.grid`);
  if (values.length !== volumeOf(grid.size)) {
    const message = `\`${name}.values\` has ${values.length} numbers for ${grid.size.join(' × ')} nodes. Give one for each.`;
    throw new IsofrontError('invalid-argument', message);
  }
  return { input: { positions: values.slice() }, grid };
}
