import { IsofrontError } from '../core/errors.ts';
import type { PagedField } from '../core/field.ts';
import type { MeshData, MeshOptions } from '../core/mesh.ts';
import type { JobContext } from './context.ts';

/** The surface on which a finished field has the value `level`. */
export async function runMesh(options: MeshOptions, source: PagedField, context: JobContext): Promise<MeshData> {
  context.progress('mesh', 0);
  throw new IsofrontError('internal', `Meshing a ${source.header.update} field at ${options.level} is not built yet.`);
}
