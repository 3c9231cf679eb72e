import { OWN_MEMORY, SHARED_MEMORY } from '../../../kernels/build/wasm.ts';
import { UPDATE } from './constants.ts';
import type { CandidateStack, Claim, FieldArrays, Kernels, PageArrays } from './kernels.ts';

type Name =
  | 'bindField'
  | 'bindTile'
  | 'clearSquares'
  | 'relax'
  | 'check'
  | 'seed'
  | 'finishSeeds'
  | 'bindCandidates'
  | 'filter'
  | 'solveBox'
  | 'encodePage'
  | 'decodePage';

/** What kernels/index.ts exports. Arrays are passed as their addresses. */
type Exports = Record<Name, (...numbers: number[]) => number> &
  Record<'spreadX' | 'spreadY' | 'spreadZ', { value: number }>;

const modules = new Map<boolean, WebAssembly.Module | undefined>();

/** The compiled kernels, or `undefined` where WebAssembly is absent, forbidden or without SIMD. */
export function kernelModule(shared: boolean): WebAssembly.Module | undefined {
  if (!modules.has(shared)) {
    try {
      const text = atob(shared ? SHARED_MEMORY : OWN_MEMORY);
      modules.set(shared, new WebAssembly.Module(Uint8Array.from(text, (byte) => byte.charCodeAt(0))));
    } catch {
      modules.set(shared, undefined);
    }
  }
  return modules.get(shared);
}

function addressesOf({ values, sources, links, sites, bytes }: PageArrays): number[] {
  return [values, sources, links, sites, bytes].map((array) => array?.byteOffset ?? 0);
}

/** This thread's kernels for the arrays in a memory. */
export function wasmKernels(memory: WebAssembly.Memory): Kernels {
  let claim: Claim = () => -1;
  const module = kernelModule(!(memory.buffer instanceof ArrayBuffer))!;
  const imports = { env: { memory }, lanes: { claim: (): number => claim() } };
  const wasm = new WebAssembly.Instance(module, imports).exports as Exports;
  const bind = ({ values, sources, sites, links, schedule }: FieldArrays): number =>
    wasm.bindField(
      values.byteOffset,
      sources.byteOffset,
      sites.byteOffset,
      links.byteOffset,
      schedule.byteOffset,
    );
  const bindStack = ({ stack, scratch }: CandidateStack): number =>
    wasm.bindCandidates(stack.byteOffset, stack.length / 4, scratch.byteOffset);

  return {
    relaxer(field, { update, tolerance, weights: [x, y, z] }, visits, tile) {
      bind(field);
      wasm.bindTile(tile.byteOffset);
      if (update === UPDATE.NEAREST_POINT) wasm.clearSquares();
      const doing =
        (name: 'relax' | 'check') =>
        (next: Claim): void => {
          claim = next;
          wasm[name](visits.byteOffset, update, tolerance, x, y, z);
        };
      return { relax: doing('relax'), check: doing('check') };
    },
    seed(field, { table, size, opened, keyLimit, spareSlots }, first, end) {
      bind(field);
      return wasm.seed(first, end, table.byteOffset, ...size, opened.byteOffset, keyLimit, spareSlots);
    },
    finishSeeds(field, slot) {
      bind(field);
      return wasm.finishSeeds(slot) !== 0;
    },
    filter(stack, list, to, { first, size }, limit) {
      bindStack(stack);
      const count = wasm.filter(list.first, list.count, to, ...first, ...size, limit);
      return { count, spread: [wasm.spreadX.value, wasm.spreadY.value, wasm.spreadZ.value] };
    },
    solveBox(stack, count, { first, size }, limit, { values, sources }) {
      bindStack(stack);
      wasm.solveBox(count, ...first, ...size, limit, values.byteOffset, sources.byteOffset);
    },
    encodePage: (page) => wasm.encodePage(...addressesOf(page), page.scratch.byteOffset),
    decodePage: (page, withSources) => void wasm.decodePage(...addressesOf(page), Number(withSources)),
  };
}
