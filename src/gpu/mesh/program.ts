import countCode from '../../../wgsl/mesh/count.wgsl?raw';
import emitCode from '../../../wgsl/mesh/emit.wgsl?raw';
import rowsCode from '../../../wgsl/mesh/rows.wgsl?raw';
import { CASE_WORDS } from '../../core/mesh/cases.ts';
import { ROW_EDGES, TILE, TILE_EDGE, TILE_ROWS, TILE_WORDS } from '../../core/mesh/tiles.ts';
import { wgslConstants } from '../shader.ts';
import { compileStage, type Stage } from '../stage.ts';

export type MeshProgram = Record<'count' | 'emit', Stage>;

export async function compileMesh(device: GPUDevice): Promise<MeshProgram> {
  const parts = { TILE_SIGNS: TILE.SIGNS, TILE_NEIGHBOURS: TILE.NEIGHBOURS, TILE_NODES: TILE.NODES };
  const start =
    wgslConstants('u32', { CASE_WORDS, ROW_EDGES, TILE_EDGE, TILE_ROWS, TILE_WORDS, ...parts }) + rowsCode;
  const [count, emit] = await Promise.all([
    compileStage(device, 'mesh count', start + countCode),
    compileStage(device, 'mesh emit', start + emitCode),
  ]);
  return { count, emit };
}
