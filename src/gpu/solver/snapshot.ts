import { PAGE_NODES } from '../../core/grid/bricks.ts';
import type { Snapshot, UsePage } from '../../core/solver/engine.ts';
import { pagesChangedSince } from '../../core/solver/schedule.ts';
import type { GpuGuard } from '../guard.ts';
import { readWords, stage } from '../readback.ts';
import type { SolverBuffers } from './solver-buffers.ts';

/** Pages in one staging buffer: 8 MiB. */
const PIECE_PAGES = 8;
/** Pieces being mapped at once, to hide a slow readback. */
const PIECES_AHEAD = 6;

/**
 * Takes a snapshot in queue order.
 *
 * The host learns only later which pages had changed at this point of the queue. So while the solver is
 * `moving`, all are copied to staging buffers at once, which is cheap, and just the changed ones are
 * mapped and read. A solver at rest is copied a few pieces at a time.
 */
export async function takeSnapshot(
  guard: GpuGuard,
  buffers: SolverBuffers,
  since: number,
  moving: boolean,
): Promise<Snapshot> {
  const { layout, values, sources } = buffers.field;
  const pieces = new Map<number, GPUBuffer>();
  const pieceAt = (piece: number): GPUBuffer => {
    const first = piece * PIECE_PAGES * PAGE_NODES;
    const count = Math.min(PIECE_PAGES, layout.pages - piece * PIECE_PAGES) * PAGE_NODES;
    const staging =
      pieces.get(piece) ??
      stage(
        guard,
        'snapshot',
        [values, sources].map((buffer) => ({ buffer, first, count })),
      );
    pieces.set(piece, staging);
    return staging;
  };
  const release = (): void => pieces.forEach((staging) => staging.destroy());

  async function eachPage(changed: number[], use: UsePage): Promise<void> {
    const wanted = [...new Set(changed.map((page) => Math.floor(page / PIECE_PAGES)))];
    const mapping: Promise<void>[] = [];
    for (const [place, piece] of wanted.entries()) {
      while (mapping.length < Math.min(wanted.length, place + PIECES_AHEAD)) {
        const mapped = guard.map(pieceAt(wanted[mapping.length]));
        // Those still ahead fail, unheard, when the snapshot is released early.
        mapped.catch(() => undefined);
        mapping.push(mapped);
      }
      await mapping[place];
      const indices = changed.filter((page) => Math.floor(page / PIECE_PAGES) === piece);
      await guard.explained(lendPages(pieceAt(piece), indices, use));
    }
  }

  try {
    if (moving) for (let piece = 0; piece * PIECE_PAGES < layout.pages; piece++) pieceAt(piece);
    const buffer = buffers.own.schedule;
    const schedule = await readWords(guard, { buffer, first: 0, count: buffer.size / 4 });
    const changed = pagesChangedSince(schedule, since);
    return {
      schedule,
      eachPage: (use, wanted) => eachPage(wanted ? changed.filter(wanted) : changed, use),
      release,
    };
  } catch (error) {
    release();
    throw error;
  }
}

/** Lends out pages of a mapped piece, and then frees it. */
async function lendPages(staging: GPUBuffer, indices: number[], use: UsePage): Promise<void> {
  const bytes = staging.getMappedRange();
  for (const index of indices) {
    const offset = (index % PIECE_PAGES) * PAGE_NODES * 4;
    const values = new Float32Array(bytes, offset, PAGE_NODES);
    await use({ index, values, sources: new Uint32Array(bytes, bytes.byteLength / 2 + offset, PAGE_NODES) });
  }
  staging.destroy();
}
