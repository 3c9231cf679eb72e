import { volumeOf } from '../../src/core/grid/grid.ts';
import type { SolveCounts } from '../../src/core/solver/schedule.ts';
import type { DistanceOptions } from '../../src/core/job/spec.ts';
import { openGpu } from '../../src/gpu/device.ts';
import { createGpuEngine } from '../../src/gpu/solver/engine.ts';
import type { Tuning } from '../../src/gpu/solver/tuning.ts';
import { solve } from '../../tests/support/solve.ts';
import type { ScanName } from '../support/scans.ts';
import { fetchScan } from './jobs.ts';
import { spy } from './spy.ts';

/** Labels of the buffers whose size follows the points, not the nodes. */
const POINT_BUFFERS = ['sites', 'marks', 'ranks', 'contests'];

type BufferKind = 'field' | 'points' | 'staging';

/** What a whole job asked of the device. */
export interface Work extends SolveCounts {
  nodes: number;
  bricks: number;
  dispatches: number;
  readbacks: number;
  /** The most bytes alive at once, for each kind of buffer. */
  peakBytes: Record<BufferKind, number>;
}

function kindOf({ usage, label }: GPUBuffer): BufferKind {
  if (usage & GPUBufferUsage.MAP_READ) return 'staging';
  return POINT_BUFFERS.includes(label) ? 'points' : 'field';
}

/** Runs a job straight on the WebGPU engine, and counts its calls to the real device. */
export async function countWork(
  scan: ScanName,
  options: DistanceOptions,
  tuning: Partial<Tuning>,
  withCheckpoints: boolean,
): Promise<Work> {
  const gpu = await openGpu(navigator.gpu);
  const calls = { dispatches: 0, readbacks: 0 };
  const alive = new Set<GPUBuffer>();
  const peakBytes = { field: 0, points: 0, staging: 0 };
  const undo = [
    spy(GPUComputePassEncoder, 'dispatchWorkgroups', () => calls.dispatches++),
    spy(GPUComputePassEncoder, 'dispatchWorkgroupsIndirect', () => calls.dispatches++),
    spy(GPUBuffer, 'mapAsync', () => calls.readbacks++),
    spy(GPUBuffer, 'destroy', (buffer) => alive.delete(buffer)),
    spy(GPUDevice, 'createBuffer', (_, buffer) => {
      const kind = kindOf(buffer);
      const alike = [...alive.add(buffer)].filter((other) => kindOf(other) === kind);
      peakBytes[kind] = Math.max(
        peakBytes[kind],
        alike.reduce((sum, { size }) => sum + size, 0),
      );
    }),
  ];
  try {
    const { status, grid, field } = await solve(
      createGpuEngine(gpu, tuning),
      await fetchScan(scan),
      options,
      {
        firstCheckpointAfter: withCheckpoints ? 0 : Infinity,
      },
    );
    return { ...status, ...calls, peakBytes, nodes: volumeOf(grid.size), bricks: field.layout.bricks };
  } finally {
    for (const restore of undo) restore();
    gpu.device.destroy();
  }
}
