/** What a `mesh` job is asked for. */
export interface MeshOptions {
  /** The field's value on the surface, in the field's units: a distance, or a time. */
  level: number;
}

/** Triangles with shared vertices. The arrays are the caller's to keep. */
export interface MeshData {
  /** x, y and z of each vertex, in the field's own coordinates. */
  positions: Float64Array;
  /** Three vertices for each triangle, anticlockwise as seen from outside, where the field is above the level. */
  indices: Uint32Array;
  /** Red, green and blue of each vertex, from a nearest point of the cloud. Absent if that has no colour. */
  colors?: Uint8Array;
}

/** The formats that hold a mesh. A format's name is also its file extension. */
export const MESH_FORMATS = ['ply', 'glb', 'stl'] as const;

/** A file format for a mesh. */
export type MeshFormat = (typeof MESH_FORMATS)[number];
