// Loaded into the worker ahead of the library. It gives a small job many checkpoints, and can keep a
// checkpoint's transaction from committing, so that an interruption is certain to fall inside it.
import type { WorkerEvent } from '../../../src/core/job/protocol.ts';

/** The steps of a checkpoint: writing changed pages, switching the record over, deleting old pages. */
export type WriteStep = 'pages' | 'record' | 'sweep';

export interface Trap {
  step: WriteStep;
  /** Whether the transaction stays open for good. If not, the interruption races with its commit. */
  hold: boolean;
}

/** The solver crawls, except on its way to a fraction that it was told to reach. */
export type Order = Trap | { reach: number };

/** `solving` comes after each turn of the CPU engine and each chunk of the GPU's. */
export type Sighting = { type: 'trapped' } | { type: 'solving' };

const CLOCK_SPEED = 20;
/** Milliseconds between two steps of a crawling solver. */
const CRAWL = { cpu: 40, webgpu: 150 };

// The tab's name keeps two tabs' workers apart.
const channel = new BroadcastChannel(`spy/${new URLSearchParams(location.search).get('tab')}`);
const tell = (sighting: Sighting) => channel.postMessage(sighting);
let trap: Trap | undefined;
let [reached, goal] = [0, 0];

channel.onmessage = ({ data }: MessageEvent<Order>) => {
  if ('reach' in data) goal = data.reach;
  else trap = data;
};

const now = performance.now.bind(performance);
performance.now = () => CLOCK_SPEED * now();

let lastStep = Promise.resolve();

function step(engine: keyof typeof CRAWL) {
  tell({ type: 'solving' });
  return (lastStep = lastStep.then(() => {
    // It slows down where the solver is, not where its checkpoint is: a slow write would let it run far past.
    const rest = reached >= goal ? CRAWL[engine] : 1;
    return goal < 1 ? new Promise((resolve) => setTimeout(resolve, rest)) : undefined;
  }));
}

const report = self.postMessage.bind(self) as (...args: unknown[]) => void;
self.postMessage = (message: { event?: WorkerEvent }, ...rest: unknown[]) => {
  if (message.event?.type === 'progress') reached = message.event.job.fraction;
  report(message, ...rest);
};

const { postMessage } = MessagePort.prototype;
MessagePort.prototype.postMessage = function (this: MessagePort, ...args: [unknown]) {
  if (args[0] === undefined) void step('cpu').then(() => postMessage.apply(this, args));
  else postMessage.apply(this, args);
};

const { mapAsync } = GPUBuffer.prototype;
GPUBuffer.prototype.mapAsync = async function (...args) {
  await Promise.all([mapAsync.apply(this, args), this.label === 'status' && step('webgpu')]);
};

/** A transaction cannot commit while it has a request pending. */
function keepOpen(store: IDBObjectStore) {
  store.getKey('').onsuccess = () => keepOpen(store);
}

function pass(current: WriteStep, store: IDBObjectStore) {
  if (trap?.step !== current) return;
  if (trap.hold) keepOpen(store);
  trap = undefined;
  tell({ type: 'trapped' });
}

const { put, delete: remove } = IDBObjectStore.prototype;

IDBObjectStore.prototype.put = function (value, key) {
  const request = put.call(this, value, key);
  const part = Array.isArray(key) ? key[1] : undefined;
  // The schedule is written in the transaction that switches the record, just after it.
  if (part === 'page' || part === 'schedule') pass(part === 'page' ? 'pages' : 'record', this);
  return request;
};

IDBObjectStore.prototype.delete = function (key) {
  const request = remove.call(this, key);
  if (this.name === 'chunks') pass('sweep', this);
  return request;
};
