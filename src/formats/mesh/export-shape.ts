import type { Georeference } from '../../core/field/export-options.ts';
import type { MeshData, MeshFormat } from '../../core/mesh/mesh.ts';
import type { ShapeFormat } from '../../core/job/protocol.ts';
import type { RouteData, RouteFormat } from '../../core/job/route.ts';
import { writeMesh } from './write.ts';
import { writeRoute } from '../route/write.ts';

/** A route or a mesh as a file, in pieces. The format must be one of its own. */
export function exportShape(
  shape: RouteData | MeshData,
  format: ShapeFormat,
  georeference: Georeference,
): Iterable<Uint8Array<ArrayBuffer>> {
  return 'path' in shape
    ? writeRoute(shape, format as RouteFormat, georeference)
    : writeMesh(shape, format as MeshFormat, georeference);
}
