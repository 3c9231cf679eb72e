import type { Box } from '../../core/grid/grid.ts';

/** A file in pieces, which are the caller's to keep. */
export type MeshPieces = Iterable<Uint8Array<ArrayBuffer>>;

const PIECE_RECORDS = 2 ** 16;

/** Records of `bytes` each, which `write` fills in. They start as zeros. */
export function* records(
  count: number,
  bytes: number,
  write: (view: DataView, at: number, record: number) => void,
): MeshPieces {
  for (let first = 0; first < count; first += PIECE_RECORDS) {
    const length = Math.min(PIECE_RECORDS, count - first);
    const view = new DataView(new ArrayBuffer(length * bytes));
    for (let record = 0; record < length; record++) write(view, record * bytes, first + record);
    yield new Uint8Array(view.buffer);
  }
}

/** The box round x, y, z triples, of which there is one at least. */
export function boxOf(positions: Float64Array): Box {
  const { min, max }: Box = { min: [Infinity, Infinity, Infinity], max: [-Infinity, -Infinity, -Infinity] };
  for (let at = 0; at < positions.length; at += 3)
    for (let axis = 0; axis < 3; axis++) {
      min[axis] = Math.min(min[axis], positions[at + axis]);
      max[axis] = Math.max(max[axis], positions[at + axis]);
    }
  return { min, max };
}
