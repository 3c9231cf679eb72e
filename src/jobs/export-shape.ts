import type { Georeference } from '../core/export-options.ts';
import type { MeshData, MeshFormat } from '../core/mesh.ts';
import type { ShapeFormat } from '../core/protocol.ts';
import type { RouteData, RouteFormat } from '../core/route.ts';
import { writeMesh } from '../formats/mesh/write.ts';
import { writeRoute } from '../formats/route/write.ts';

/** A route or a mesh as a file, in pieces. The format must be one of its own. */
export function exportShape(
  shape: RouteData | MeshData,
  format: ShapeFormat,
  georeference: Georeference,
): Iterable<Uint8Array<ArrayBuffer>> {
  return 'path' in shape
    ? writeRoute(shape, format as RouteFormat)
    : writeMesh(shape, format as MeshFormat, georeference);
}
