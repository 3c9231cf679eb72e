import { checkChoice } from '../core/job/check-spec.ts';
import type { ResultData } from '../core/job/kinds.ts';
import type { MeshData, MeshFormat } from '../core/mesh/mesh.ts';
import type { ShapeFormat } from '../core/job/protocol.ts';
import type { RouteData, RouteFormat } from '../core/job/route.ts';
import type { Connection } from './connection.ts';

/** The shortest way for a sphere or a vehicle. */
export interface Route extends RouteData {
  /** The path as a table of x, y and z, or as a polyline in OBJ, GeoJSON or DXF. Works until the job is removed. */
  export(format: RouteFormat): Promise<Blob>;
}

/** The surface on which a field has one value. */
export interface Mesh extends MeshData {
  /** The mesh as a file. Works until the job is removed. */
  export(format: MeshFormat): Promise<Blob>;
}

const FORMATS: Record<string, ShapeFormat[] | undefined> = {
  route: ['csv', 'obj', 'geojson', 'dxf'],
  mesh: ['ply', 'glb', 'stl'],
};

/** Gives a result its `export`, if its kind has one. That is not enumerable, so the result can still be cloned. */
export function withExport(connection: Connection, id: string, kind: string, data: ResultData): ResultData {
  const formats = FORMATS[kind];
  if (!formats) return data;
  const value = async (format: unknown): Promise<Blob> => {
    const checked = checkChoice(format, 'format', formats);
    return connection.call((remote) => remote.exportShape(id, checked));
  };
  return Object.defineProperty(data, 'export', { value });
}
