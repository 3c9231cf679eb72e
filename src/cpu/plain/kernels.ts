import type { Kernels } from '../kernels/kernels.ts';
import { filter, solveBox } from './exact.ts';
import { decodePage, encodePage } from './page-codec.ts';
import { PlainRelaxer } from './relax.ts';
import { finishSeeds, seed } from './seed.ts';

/**
 * The twin of kernels/, for pages that forbid WebAssembly, and as the statement of what the kernels do. Seeds, exact
 * boxes and pages come out the same to the bit. Sweeps round differently, and agree to the solver's tolerance.
 */
export const plainKernels: Kernels = {
  relaxer: (field, rule, visits) => new PlainRelaxer(field, rule, visits),
  seed,
  finishSeeds,
  filter,
  solveBox,
  encodePage,
  decodePage,
};
