import '../../src/worker/main.ts';
import { decodeTask } from '../../src/cloud/chunks.ts';
import { StoredCheckpoints } from '../../src/storage/checkpoints.ts';
import type { Reply, Request } from '../../src/worker/threads/messages.ts';
import { isWebHelper } from '../../src/worker/threads/web.ts';

function miscompile(right: string | RegExp, wrong: string) {
  const createModule = GPUDevice.prototype.createShaderModule;
  GPUDevice.prototype.createShaderModule = function (descriptor) {
    return createModule.call(this, { ...descriptor, code: descriptor.code.replace(right, wrong) });
  };
}

/** Whether a device has held a field larger than that of its known-answer tests. */
const atWork = new WeakSet<GPUDevice>();
const allocate = GPUDevice.prototype.createBuffer;
GPUDevice.prototype.createBuffer = function (descriptor) {
  if (descriptor.label === 'values' && descriptor.size >= 2 ** 20) atWork.add(this);
  return allocate.call(this, descriptor);
};

/** The line to a test's `openSpy`. */
let line: BroadcastChannel | undefined;
let released: Promise<unknown>;
const tell = (news: string) => line?.postMessage(news);

/** Calls `listener` when this thread has taken a brick from a list in shared memory. */
function onBrickTaken(listener: () => void) {
  const { sub } = Atomics;
  Atomics.sub = ((words: Int32Array, index: number, amount: number) => {
    const left = sub(words, index, amount);
    if (left > 0) listener();
    return left;
  }) as typeof sub;
}

function spyOnHelpers() {
  globalThis.Worker = class extends Worker {
    readonly #tasks: string[] = [];

    constructor(url: string | URL, options?: WorkerOptions) {
      super(url, options);
      tell('spawned');
      this.addEventListener('message', ({ data }: MessageEvent<Reply>) =>
        tell('ready' in data ? 'ready' : `${'output' in data ? 'did' : 'failed'} ${this.#tasks.shift()}`),
      );
    }

    // A helper's own last word could be lost with it.
    override terminate() {
      tell('died');
      super.terminate();
    }

    override postMessage(request: Request, moved: never) {
      this.#tasks.push(request.task);
      super.postMessage(request, moved);
    }
  };
}

/** The first helper that is given this task dies with it, and never answers again. */
function dieInTask(task: string, die: () => void) {
  if (!isWebHelper()) {
    let count = 1;
    const { postMessage: post } = Worker.prototype;
    Worker.prototype.postMessage = function (request: Request, moved) {
      post.call(this, { ...request, isFatal: request.task === task && count-- > 0 }, moved as never);
    };
    return;
  }
  const end = () => {
    globalThis.postMessage = () => undefined;
    die();
  };
  const { get } = Object.getOwnPropertyDescriptor(MessageEvent.prototype, 'data')!;
  Object.defineProperty(MessageEvent.prototype, 'data', {
    get() {
      const request = get!.call(this) as { isFatal?: boolean };
      if (request.isFatal && task !== 'assist') end();
      else if (request.isFatal)
        onBrickTaken(() => {
          end();
          throw new Error('The brick is left undone.');
        });
      return request;
    },
  });
}

function partOf(key: unknown): string {
  return Array.isArray(key) ? String(key[1]).split('-')[0] : 'job';
}

/** Each plants one fault in the real platform, underneath the real worker. */
const FAULTS: Record<string, (value: number & string) => void> = {
  /** No fault: tells the channel of this name what helpers do, what is written, and what is stopped. */
  spy(name) {
    line = new BroadcastChannel(name);
    released = new Promise((resolve) => line!.addEventListener('message', resolve));
    void released.then(() => isWebHelper() || tell('released'));
    if (isWebHelper()) {
      let isFirst = true;
      addEventListener('message', () => (isFirst = true));
      return onBrickTaken(() => {
        if (isFirst) tell('shared bricks');
        isFirst = false;
      });
    }
    spyOnHelpers();
    const { abort } = AbortController.prototype;
    AbortController.prototype.abort = function (reason?: { code?: string }) {
      tell(`aborted ${reason?.code}`);
      abort.call(this, reason);
    };
    let pages = 0;
    const [{ put }, { stage }] = [IDBObjectStore.prototype, StoredCheckpoints.prototype];
    IDBObjectStore.prototype.put = function (value, key) {
      pages += Number(partOf(key) === 'page');
      tell(`put ${partOf(key)}`);
      return put.call(this, value, key);
    };
    StoredCheckpoints.prototype.stage = async function (field) {
      const before = pages;
      await stage.call(this, field);
      if (pages > before) tell('put staged pages');
    };
  },
  /** No fault: tells the spy of each chunk that is decoded, each file that is unpacked, and each read of all jobs. */
  spyOnReads() {
    const [{ run }, { getAll }] = [decodeTask, IDBObjectStore.prototype];
    decodeTask.run = (...task) => (tell('decode'), run(...task));
    IDBObjectStore.prototype.getAll = function (...query) {
      tell(`getAll ${this.name}`);
      return getAll.apply(this, query);
    };
    const { put } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.put = function (value, key) {
      if (Array.isArray(key) && String(key[1]).endsWith('-unpacked') && key[2] === 0) tell('unpacked');
      return put.call(this, value, key);
    };
  },
  /** A thread decodes this many chunks, and no more until the spy says so. */
  holdDecoding(chunks: number) {
    const { run } = decodeTask;
    decodeTask.run = async (...task) => {
      if (chunks-- === 0) tell('held');
      if (chunks < 0) await released;
      return run(...task);
    };
  },
  /** IndexedDB takes no blobs, as in Safari's private windows. */
  noBlobs() {
    const { put } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.put = function (value: { bytes?: unknown }, key) {
      if (!(value.bytes instanceof Blob)) return put.call(this, value, key);
      tell('refused blob');
      throw new DOMException('BlobURLs are not yet supported.', 'DataCloneError');
    };
  },
  /** The page is not isolated, so threads share no memory. */
  noIsolation() {
    Object.defineProperty(globalThis, 'crossOriginIsolated', { value: false });
    Reflect.deleteProperty(globalThis, 'SharedArrayBuffer');
  },
  helperCloses: (task) => dieInTask(task, () => close()),
  helperThrows: (task) => dieInTask(task, () => reportError(new Error('A planted fault.'))),
  /** The worker hears from no helper until the spy says so. */
  holdHelpers() {
    if (isWebHelper()) return;
    Object.defineProperty(Worker.prototype, 'onmessage', {
      set(this: Worker, listener: EventListener) {
        this.addEventListener('message', (event) => void released.then(() => listener(event)));
      },
    });
  },
  /** Starting a helper throws (`refused`), or its script is not found (`missing`). */
  noHelpers(how) {
    globalThis.Worker = class extends Worker {
      constructor(_: string | URL, options?: WorkerOptions) {
        if (how === 'refused') throw new DOMException('No workers here.', 'SecurityError');
        super('/tests/support/no-such-script.js', options);
      }
    };
  },
  /** No write of an input ends until the spy says so. Then they succeed, or with `full` they find no room. */
  holdInput(outcome) {
    const held = new WeakSet<IDBTransaction>();
    const [{ put }, { addEventListener: listen }] = [IDBObjectStore.prototype, EventTarget.prototype];
    IDBObjectStore.prototype.put = function (value, key) {
      if (partOf(key) === 'input') held.add(this.transaction);
      return put.call(this, value, key);
    };
    IDBTransaction.prototype.addEventListener = function (type: string, listener: unknown) {
      const call = listener as EventListener;
      listen.call(this, type, (event) => {
        if (type !== 'complete' || !held.has(this)) return call(event);
        void released.then(() => {
          if (outcome !== 'full') return call(event);
          Object.defineProperty(this, 'error', { value: new DOMException('', 'QuotaExceededError') });
          this.dispatchEvent(new Event('abort'));
        });
      });
    };
  },
  /** The adapter claims to be hardware, so the engine takes the hardware's kernel shape and sizes. */
  hardware() {
    const info = { isFallbackAdapter: false, architecture: '', device: '', description: '' };
    Object.defineProperty(GPUAdapter.prototype, 'info', { get: () => info });
  },
  /** Time passes this many times as fast, so that a short job has many checkpoints. */
  hurry(factor) {
    const now = performance.now.bind(performance);
    performance.now = () => factor * now();
  },
  /** The worker rests this many milliseconds after each time slice, so that a command overtakes a job on the CPU. */
  dawdle(rest) {
    const { postMessage: post } = MessagePort.prototype;
    MessagePort.prototype.postMessage = function (message: unknown, moved) {
      if (message === undefined) setTimeout(() => post.call(this, message), rest);
      else post.call(this, message, moved as never);
    };
  },
  /** This many devices are lost, each at the sixth chunk of a job. */
  loseDevices(count) {
    const chunks = new WeakMap<GPUDevice, number>();
    const createEncoder = GPUDevice.prototype.createCommandEncoder;
    GPUDevice.prototype.createCommandEncoder = function (descriptor) {
      if (descriptor?.label === 'chunk' && atWork.has(this)) chunks.set(this, (chunks.get(this) ?? 0) + 1);
      if (descriptor?.label === 'chunk' && chunks.get(this) === 6 && count-- > 0) this.destroy();
      return createEncoder.call(this, descriptor);
    };
  },
  /** Every device is lost just after a staging buffer with this label was mapped, before its bytes are taken. */
  loseWhenMapped(label) {
    const { mapAsync } = GPUBuffer.prototype;
    const { createBuffer } = GPUDevice.prototype;
    GPUDevice.prototype.createBuffer = function (descriptor) {
      const buffer = createBuffer.call(this, descriptor);
      if (descriptor.label === label && atWork.has(this))
        buffer.mapAsync = (mode) => mapAsync.call(buffer, mode).then(() => void this.destroy());
      return buffer;
    };
  },
  /** After a device is lost, this many requests for an adapter find none, as while a GPU process restarts. */
  noAdapterAfterLoss(count) {
    let refusals = 0;
    const [{ destroy }, { requestAdapter }] = [GPUDevice.prototype, GPU.prototype];
    GPUDevice.prototype.destroy = function () {
      refusals = count;
      return destroy.call(this);
    };
    GPU.prototype.requestAdapter = async function (options) {
      return refusals-- > 0 ? null : requestAdapter.call(this, options);
    };
  },
  /** The device has no memory for the first field: its error scope says so, as a full GPU's would. */
  noGpuMemory() {
    let [failed, done] = [false, false];
    const { createBuffer, popErrorScope } = GPUDevice.prototype;
    GPUDevice.prototype.createBuffer = function (descriptor) {
      failed ||= !done && descriptor.label === 'values';
      return createBuffer.call(this, descriptor);
    };
    GPUDevice.prototype.popErrorScope = function () {
      const popped = popErrorScope.call(this);
      if (!failed) return popped;
      [failed, done] = [false, true];
      return Promise.resolve(new GPUOutOfMemoryError('no room for the buffer'));
    };
  },
  /** Storage is full from the write of the checkpoint with this number, until a job is deleted. */
  fullAtCheckpoint(nth) {
    const { put, delete: remove } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.put = function (value, key) {
      if (nth > 0 && Array.isArray(key) && key[1] === 'schedule') nth--;
      if (nth === 0) throw new DOMException('The quota is used up.', 'QuotaExceededError');
      return put.call(this, value, key);
    };
    IDBObjectStore.prototype.delete = function (key) {
      if (this.name === 'jobs') nth = -1;
      return remove.call(this, key);
    };
  },
  noIndexedDb() {
    Object.defineProperty(globalThis, 'indexedDB', { value: undefined });
  },
  /** The browser has no WebGPU. */
  noWebGpu() {
    Object.defineProperty(navigator, 'gpu', { value: undefined });
  },
  /** The worker dies whenever it allocates a field of at least this many bytes. */
  dieOnField(bytes) {
    const createBuffer = GPUDevice.prototype.createBuffer;
    GPUDevice.prototype.createBuffer = function (descriptor) {
      if (descriptor.label === 'values' && descriptor.size >= bytes) close();
      return createBuffer.call(this, descriptor);
    };
  },
  /** The shader compiler gets the Godunov update wrong, as the thesis's own program did. */
  wrongSolver: () => miscompile('2.0 - b * b', '1.8 - b * b'),
  /** The shader compiler refuses the update for travel times. */
  refusedShader: () => miscompile('fn arrival(', 'fn ('),
  /** The single-pass scan's tiles always take the number 0. */
  wrongScan: () => miscompile(/atomicAdd\(&progress\.\w+, 1u\)/, '0u'),
  /** Every form of the prefix scan that uses subgroups gets a lane's neighbour wrong. */
  wrongSubgroups: () => miscompile('subgroupShuffle(value, lane)', 'subgroupShuffle(value, lane ^ 1u)'),
  /** Every form of the prefix scan is wrong. */
  wrongSums: () => miscompile(/(fn combine\(left: u32, right: u32\) -> u32 \{ return )/, '$1 1u + '),
  /** The Godunov update is wrong only on grids larger than those of the known answers. */
  wrongWhenLarge: () => miscompile('2.0 - b * b', 'select(2.0, 1.8, params.size.x > 4u) - b * b'),
  /** The adapter's buffers hold one page of a field. */
  smallBuffers() {
    const { get } = Object.getOwnPropertyDescriptor(GPUSupportedLimits.prototype, 'maxBufferSize')!;
    Object.defineProperty(GPUSupportedLimits.prototype, 'maxBufferSize', {
      get() {
        return Math.min(get!.call(this) as number, 2 ** 19);
      },
    });
  },
  /** The indirect dispatch with this number is invalid. */
  badDispatch(nth) {
    const dispatch = GPUComputePassEncoder.prototype.dispatchWorkgroupsIndirect;
    GPUComputePassEncoder.prototype.dispatchWorkgroupsIndirect = function (buffer, offset) {
      return dispatch.call(this, buffer, --nth === 0 ? 2 ** 20 : offset);
    };
  },
};

const planted = JSON.parse(decodeURIComponent(location.hash.slice(1))) as Record<string, unknown>;
for (const [name, value] of Object.entries(planted)) FAULTS[name](value as never);
