import { checkChoice } from '../../core/job/check-spec.ts';
import type { Georeference } from '../../core/field/export-options.ts';
import { MESH_FORMATS, type MeshData, type MeshFormat } from '../../core/mesh/mesh.ts';
import { writeGlb } from './write-glb.ts';
import type { MeshPieces } from './parts.ts';
import { writePly } from '../ply/write.ts';
import { writeStl } from './write-stl.ts';

const WRITERS: Record<MeshFormat, (mesh: MeshData, georeference: Georeference) => MeshPieces> = {
  ply: writePly,
  glb: writeGlb,
  stl: writeStl,
};

/** A mesh of one triangle or more as a file, in pieces that are the caller's to keep. */
export function writeMesh(mesh: MeshData, format: MeshFormat, georeference: Georeference): MeshPieces {
  return WRITERS[checkChoice(format, 'format', MESH_FORMATS)](mesh, georeference);
}
