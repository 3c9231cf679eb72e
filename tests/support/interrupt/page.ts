// The page of the interruption tests. It holds one service of the built library.
import type * as Library from '../../../src/index.ts';
import { bumpyShell } from '../clouds.ts';
import type { Order, Sighting } from './write-spy.ts';

/** What the page reports as it happens, so that nothing is lost with it. */
export type Report = Sighting | { type: 'jobs'; jobs: Library.JobInfo[] };

type Command = 'pause' | 'resume' | 'cancel' | 'retry' | 'remove';

const tab = crypto.randomUUID();
const spy = new BroadcastChannel(`spy/${tab}`);
const report = (news: Report) => console.debug(JSON.stringify(news));
spy.onmessage = ({ data }) => report(data);

const workers: Worker[] = [];
globalThis.Worker = class extends Worker {
  constructor(...args: ConstructorParameters<typeof Worker>) {
    super(...args);
    workers.push(this);
  }
};

let service: Library.Service;

async function digest(field: Library.Field) {
  const hash = await crypto.subtle.digest('SHA-256', (await field.values()) as Float32Array<ArrayBuffer>);
  return btoa(String.fromCharCode(...new Uint8Array(hash)));
}

function settled<T>(request: IDBRequest<T>) {
  return new Promise<T>((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

const actions = {
  async start(spied: boolean) {
    const library: typeof Library = await import(/* @vite-ignore */ new URL('index.js', location.href).href);
    const workerUrl = spied ? new URL(`spied-worker.js?tab=${tab}`, location.href) : undefined;
    service = await library.createService({ workerUrl });
    service.watch((jobs) => report({ type: 'jobs', jobs }));
  },

  /** A cloud at one end of a long grid: its front crosses few nodes in very many iterations. */
  async submit(engine: 'cpu' | 'webgpu', length: number) {
    const bounds = { min: [-7, -7, -7], max: [length - 8, 8, 8] } as { min: Library.Vec3; max: Library.Vec3 };
    const spec = { points: bumpyShell(2000), bounds, voxelSize: 1, engine };
    return (await service.submit({ kind: 'distance', ...spec })).id;
  },

  async submitUrl(url: string) {
    return (await service.submit({ kind: 'distance', points: new URL(url), resolution: 96, engine: 'cpu' }))
      .id;
  },

  async submitText(text: string) {
    const points = new File([text], 'points.xyz');
    return (await service.submit({ kind: 'distance', points, resolution: 96, engine: 'cpu' })).id;
  },

  jobs: () => service.jobs(),
  command: async (id: string, command: Command) => (await service.job(id))[command](),
  /** A hash of the bits of the job's result. */
  result: async (id: string) => digest(await (await service.job(id)).result()),
  order: (order: Order) => spy.postMessage(order),

  /** Terminates the worker, and resolves once a call that was under way has settled and another worker answers. */
  async terminate() {
    const [underWay, count] = [service.jobs().catch(() => undefined), workers.length];
    workers[count - 1].terminate();
    await underWay;
    while (workers.length === count) await new Promise((resolve) => setTimeout(resolve, 10));
    await service.jobs();
  },

  /** The job, part and place of every stored chunk, read behind the library's back. */
  async chunks() {
    const db = await settled(indexedDB.open('isofront'));
    const keys = await settled(db.transaction('chunks').objectStore('chunks').getAllKeys());
    db.close();
    return (keys as unknown[][]).map((key) => key.slice(0, 3).join(' '));
  },
};

export type Actions = typeof actions;
Object.assign(globalThis, { actions });
