// Loaded into the worker ahead of the library. It adds timestamps to the solver's chunks, and nothing else.
import { HEADER, PHASE } from '../../src/core/solver/schedule.ts';
import { spy } from './spy.ts';

/** One solve, up to the chunk that finished it, in milliseconds. */
export interface ChunkTimes {
  chunks: number;
  /** Time inside chunks, by the device's clock. */
  busy: number;
  /** From the start of the first chunk to the end of the last, by the device's clock. */
  span: number;
  /** From recording the first chunk to hearing of the last, by the worker's clock. */
  elapsed: number;
}

/** The most that a query set holds. */
const QUERIES = 4096;

let device: GPUDevice;
let solve:
  { sets: GPUQuerySet[]; start: number; recorded: number; heard: number; elapsed?: number } | undefined;

const { requestDevice } = GPUAdapter.prototype;
GPUAdapter.prototype.requestDevice = async function (descriptor = {}): Promise<GPUDevice> {
  const requiredFeatures = [...(descriptor.requiredFeatures ?? []), 'timestamp-query' as const];
  return (device = await requestDevice.call(this, { ...descriptor, requiredFeatures }));
};

const { beginComputePass } = GPUCommandEncoder.prototype;
GPUCommandEncoder.prototype.beginComputePass = function (descriptor): GPUComputePassEncoder {
  if (descriptor?.label !== 'chunk') return beginComputePass.call(this, descriptor);
  if (!solve || solve.elapsed !== undefined)
    solve = { sets: [], start: performance.now(), recorded: 0, heard: 0 };
  const index = (2 * solve.recorded++) % QUERIES;
  if (index === 0) solve.sets.push(device.createQuerySet({ type: 'timestamp', count: QUERIES }));
  const querySet = solve.sets.at(-1)!;
  const timestampWrites = { querySet, beginningOfPassWriteIndex: index, endOfPassWriteIndex: index + 1 };
  return beginComputePass.call(this, { ...descriptor, timestampWrites });
};

spy(GPUBuffer, 'getMappedRange', ({ label }, bytes) => {
  if (label !== 'status' || !solve || solve.elapsed !== undefined) return;
  solve.heard++;
  if (new Uint32Array(bytes)[HEADER.PHASE] === PHASE.DONE) solve.elapsed = performance.now() - solve.start;
});

async function readTimestamps(set: GPUQuerySet, count: number): Promise<bigint[]> {
  const { QUERY_RESOLVE, COPY_SRC, COPY_DST, MAP_READ } = GPUBufferUsage;
  const resolved = device.createBuffer({ size: 8 * count, usage: QUERY_RESOLVE | COPY_SRC });
  const staging = device.createBuffer({ size: 8 * count, usage: MAP_READ | COPY_DST });
  const encoder = device.createCommandEncoder();
  encoder.resolveQuerySet(set, 0, count, resolved, 0);
  encoder.copyBufferToBuffer(resolved, 0, staging, 0, staging.size);
  device.queue.submit([encoder.finish()]);
  await staging.mapAsync(GPUMapMode.READ);
  return [...new BigUint64Array(staging.getMappedRange())];
}

async function lastSolve(): Promise<ChunkTimes> {
  if (solve?.elapsed === undefined)
    throw new Error('No solve had passes labelled "chunk" and buffers labelled "status".');
  const { sets, heard: chunks, elapsed } = solve;
  const stamps: bigint[] = [];
  for (let set = 0; stamps.length < 2 * chunks; set++)
    stamps.push(...(await readTimestamps(sets[set], Math.min(QUERIES, 2 * chunks - stamps.length))));
  const times = stamps.map((stamp) => Number(stamp - stamps[0]) / 1e6);
  const busy = times.reduce((sum, time, i) => (i % 2 === 1 ? sum + time - times[i - 1] : sum), 0);
  const span = times.at(-1)!;
  if (!(busy > 0 && busy <= span && span <= elapsed))
    throw new Error(
      `The timestamps cannot be right: ${busy} ms busy in ${span} ms, of ${elapsed} ms elapsed.`,
    );
  return { chunks, busy, span, elapsed };
}

const channel = new BroadcastChannel('chunk times');
channel.onmessage = async (): Promise<void> => channel.postMessage(await lastSolve().catch(String));
