import type { GpuGuard } from './guard.ts';

/** A stretch of a buffer, in words. */
export interface WordRange {
  buffer: GPUBuffer;
  first: number;
  count: number;
}

function createStaging(device: GPUDevice, label: string, words: number): GPUBuffer {
  return device.createBuffer({
    label,
    size: words * 4,
    usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST,
  });
}

function copyWords(bytes: ArrayBuffer): Uint32Array<ArrayBuffer> {
  return new Uint32Array(bytes.slice(0));
}

/** Copies ranges, end to end, into a new staging buffer, in queue order. The caller destroys it. */
export function stage(guard: GpuGuard, label: string, ranges: WordRange[]): GPUBuffer {
  const words = ranges.reduce((sum, { count }) => sum + count, 0);
  const staging = guard.run(() => createStaging(guard.device, label, words));
  guard.submit(label, (encoder) => {
    let offset = 0;
    for (const { buffer, first, count } of ranges) {
      encoder.copyBufferToBuffer(buffer, first * 4, staging, offset, count * 4);
      offset += count * 4;
    }
  });
  return staging;
}

/** The words of a range as they are after the work submitted so far. */
export function readWords(guard: GpuGuard, range: WordRange): Promise<Uint32Array<ArrayBuffer>> {
  return readRanges(guard, `readback of ${range.buffer.label}`, [range]);
}

/** The same for several ranges, end to end. */
export async function readRanges(
  guard: GpuGuard,
  label: string,
  ranges: WordRange[],
): Promise<Uint32Array<ArrayBuffer>> {
  const staging = stage(guard, label, ranges);
  try {
    return await guard.read(staging, copyWords);
  } finally {
    staging.destroy();
  }
}

/** Staging buffers that take turns to bring back the first words of a buffer, without holding up the queue. */
export class ReadbackRing {
  readonly #guard: GpuGuard;
  readonly #source: GPUBuffer;
  readonly #words: number;
  readonly #all: GPUBuffer[] = [];
  readonly #free: GPUBuffer[] = [];

  constructor(guard: GpuGuard, source: GPUBuffer, words: number) {
    this.#guard = guard;
    this.#source = source;
    this.#words = words;
  }

  /** Submits work with a copy of the words after it. `onWords` or `onError` is called later, once. */
  submit(
    record: (encoder: GPUCommandEncoder) => void,
    onWords: (words: Uint32Array) => void,
    onError: (error: unknown) => void,
  ): void {
    const staging = this.#free.shift() ?? this.#grow();
    this.#guard.submit('chunk', (encoder) => {
      record(encoder);
      encoder.copyBufferToBuffer(this.#source, 0, staging, 0, staging.size);
    });
    this.#guard
      .read(staging, copyWords)
      .then((words) => {
        staging.unmap();
        this.#free.push(staging);
        onWords(words);
      })
      .catch(onError);
  }

  destroy(): void {
    for (const staging of this.#all) staging.destroy();
  }

  #grow(): GPUBuffer {
    const staging = this.#guard.run(() => createStaging(this.#guard.device, 'status', this.#words));
    this.#all.push(staging);
    return staging;
  }
}
