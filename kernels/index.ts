// The CPU engine's kernels. src/cpu/kernels/kernels.ts documents each, and src/cpu/plain has their twins.
// They keep no static data, so that threads can share one memory, and every address comes from the caller.
export { filter, solveBox } from './exact/boxes';
export { bindCandidates, spreadX, spreadY, spreadZ } from './exact/filter';
export { decodePage, encodePage } from './pages/codec';
export { bindField } from './solver/field';
export { relax } from './solver/relax';
export { check } from './solver/remedy';
export { finishSeeds, seed } from './solver/seed';
export { bindTile } from './solver/tile';
export { clearSquares } from './solver/update-nearest-point';
