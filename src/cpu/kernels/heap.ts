import { IsofrontError, messageOf } from '../../core/errors.ts';
import { plainKernels } from '../plain/kernels.ts';
import type { Kernels } from './kernels.ts';
import { kernelModule, wasmKernels } from './wasm.ts';

interface ArrayType<T = unknown> {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): T;
  new (buffer: ArrayBuffer, offset: number, length: number): T;
}

/** The arrays that are wanted, by name: the type and the length of each. */
type Plan = Record<string, readonly [ArrayType, number]>;
type ArraysOf<P extends Plan> = { [Name in keyof P]: P[Name][0] extends { prototype: infer T } ? T : never };

/** Arrays, with the kernels that can reach them. They start with any content. */
export interface Heap<Arrays> {
  arrays: Arrays;
  kernels: Kernels;
  /** Set when other threads can work on the arrays. */
  shared?: WebAssembly.Memory;
  /** Whether the arrays are as the last heap with this `content` left them. */
  hasContent: boolean;
  /** Lets the next heap have the memory. Without this call it is garbage like any other. */
  release(): void;
}

interface HeapOptions {
  /** Asks for memory that other threads can share, where there is such. */
  isShared?: boolean;
  /** Stands for what the arrays will hold. The plan must be the same each time. */
  content?: object;
}

/** Each array starts on a brick's boundary, after a gap that belongs to the kernels. */
const ALIGNMENT = 2048;
const GAP = 256;
const WASM_PAGE = 2 ** 16;

/**
 * Fresh memory costs a fault for each of its pages, and a job is often followed by one like it. So up to this many
 * bytes are kept for this many milliseconds. More is used again only if it has not been collected yet.
 */
const KEPT_BYTES = 2 ** 28;
const KEEP = 30_000;

/** Heaps whose content may be asked for again are overwritten only when more than this many would fit. */
const KEPT_CONTENTS = 2;

interface Block {
  memory: WebAssembly.Memory;
  kernels: Kernels;
  isShared: boolean;
  content?: WeakRef<object>;
}

/** Released blocks, the oldest first. */
let idle: WeakRef<Block>[] = [];
const kept = new Set<Block>();
let timer: ReturnType<typeof setTimeout> | undefined;

function sizeOf({ memory }: Block): number {
  return memory.buffer.byteLength;
}

function keep(block: Block): void {
  idle.push(new WeakRef(block));
  if (sizeOf(block) <= KEPT_BYTES) kept.add(block);
  for (const oldest of kept)
    if ([...kept].reduce((sum, each) => sum + sizeOf(each), 0) > KEPT_BYTES) kept.delete(oldest);
  if (timer !== undefined) return;
  timer = setTimeout(() => {
    kept.clear();
    timer = undefined;
  }, KEEP);
  // Node would wait for it.
  (timer as { unref?: () => void }).unref?.();
}

function takeBlock(bytes: number, isShared: boolean, content: object | undefined): Block {
  // Sizes come in steps, so that the next heap is likely to fit. What is never touched takes no memory.
  const step = 2 ** Math.max(23, Math.floor(Math.log2(bytes)) - 3);
  const size = Math.ceil(bytes / step) * step;
  const fitting = idle
    .flatMap((each) => each.deref() ?? [])
    .filter((block) => block.isShared === isShared && sizeOf(block) >= bytes && sizeOf(block) <= 4 * size);
  const found =
    fitting.find((block) => content && block.content?.deref() === content) ??
    fitting.findLast((block) => !block.content?.deref()) ??
    fitting.at(-KEPT_CONTENTS);
  idle = idle.filter((each) => ![undefined, found].includes(each.deref()));
  if (found) {
    kept.delete(found);
    return found;
  }
  try {
    const memory = new WebAssembly.Memory({
      initial: size / WASM_PAGE,
      maximum: size / WASM_PAGE,
      shared: isShared,
    });
    return { memory, kernels: wasmKernels(memory), isShared };
  } catch (cause) {
    const message = `Memory ran out (${messageOf(cause)}). Close other tabs, lower the resolution or set a band.`;
    throw new IsofrontError('out-of-memory', message, { cause });
  }
}

/** Whether the kernels run here. If not, their plain twin does. */
export function hasWasm(): boolean {
  return kernelModule(false) !== undefined;
}

/** Whether threads can share memory here, which in a browser takes an isolated page. */
function canShare(): boolean {
  return (
    typeof SharedArrayBuffer !== 'undefined' &&
    globalThis.crossOriginIsolated !== false &&
    kernelModule(true) !== undefined
  );
}

const plainHeaps = new WeakMap<object, unknown>();

/** A heap for the plain twin. */
function allocatePlain<P extends Plan>(plan: P): Heap<ArraysOf<P>> {
  const arrays = Object.entries(plan).map(([name, [Type, length]]) => [name, new Type(length)]);
  return {
    arrays: Object.fromEntries(arrays) as ArraysOf<P>,
    kernels: plainKernels,
    hasContent: false,
    release: () => undefined,
  };
}

export function allocate<P extends Plan>(
  plan: P,
  { isShared: wantsSharing = false, content }: HeapOptions = {},
): Heap<ArraysOf<P>> {
  if (!hasWasm()) {
    const last = content && (plainHeaps.get(content) as Heap<ArraysOf<P>> | undefined);
    const heap = last ? { ...last, hasContent: true } : allocatePlain(plan);
    if (content) plainHeaps.set(content, heap);
    return heap;
  }
  let end = 0;
  const starts = Object.values(plan).map(([Type, length]) => {
    const start = Math.ceil((end + GAP) / ALIGNMENT) * ALIGNMENT;
    end = start + length * Type.BYTES_PER_ELEMENT;
    return start;
  });
  let block: Block | undefined = takeBlock(end + GAP, wantsSharing && canShare(), content);
  const hasContent = content !== undefined && block.content?.deref() === content;
  block.content = content && new WeakRef(content);
  const { memory, kernels, isShared } = block;
  const arrays = Object.entries(plan).map(([name, [Type, length]], i) => [
    name,
    new Type(memory.buffer, starts[i], length),
  ]);
  return {
    arrays: Object.fromEntries(arrays) as ArraysOf<P>,
    kernels,
    hasContent,
    ...(isShared && { shared: memory }),
    release(): void {
      if (block) keep(block);
      block = undefined;
    },
  };
}
