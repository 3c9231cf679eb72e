import { IsofrontError } from '../core/errors.ts';
import type { Georeference } from '../core/export-options.ts';
import type { MeshData, MeshFormat } from '../core/mesh.ts';

/** A mesh as a file, in pieces that are the caller's to keep. */
export function writeMesh(mesh: MeshData, format: MeshFormat, georeference: Georeference): Iterable<Uint8Array<ArrayBuffer>> {
  throw new IsofrontError('internal', `Writing ${format} is not built yet.`, { cause: [mesh, georeference] });
}
