import { IsofrontError } from '../../core/errors.ts';
import { isSoftware } from '../device.ts';
import { GpuGuard } from '../guard.ts';
import { checkBuffers, createProgress, maxScanCount, prepareDispatch, type ScanBuffers } from './dispatch.ts';
import { MONOIDS, type ScanOperator, type ScanType } from './operators.ts';
import { compilePrefixScan, METHODS, type ScanMethod } from './program.ts';

/** What a scan computes, and by which method. */
export interface ScanOptions {
  /** Default `add`. Integer sums wrap. */
  operator?: ScanOperator;
  /** How the words are read. Default `u32`. */
  type?: ScanType;
  /** Whether word i of the output takes in word i of the input. Default false. */
  inclusive?: boolean;
  /** Default `decoupled`, the single pass. `reduce-then-scan` does not rely on atomics between workgroups. */
  method?: ScanMethod;
}

/** A prefix scan, compiled for one device. */
export interface Scan {
  /** The largest `count`, which the device's limits set. */
  readonly maxCount: number;
  /**
   * Records the scan as one compute pass. Call it any number of times, with any buffers and encoders, and
   * submit in any order. It throws before it records anything.
   */
  encode(encoder: GPUCommandEncoder, buffers: ScanBuffers): void;
  /** Frees the scan's one buffer. Submit the recorded work first. */
  destroy(): void;
}

const CHOICES = new Map<string, unknown[]>([
  ['operator', Object.keys(MONOIDS.u32)],
  ['type', Object.keys(MONOIDS)],
  ['inclusive', [true, false]],
  ['method', Object.keys(METHODS)],
]);

function refuse(message: string): never {
  throw new IsofrontError('invalid-argument', message);
}

function quote(value: unknown): string {
  return typeof value === 'string' ? `"${value}"` : String(value);
}

function checkOptions(options: ScanOptions): void {
  if (typeof options !== 'object' || !options)
    refuse(`A scan's options must be an object, not ${quote(options)}.`);
  for (const [name, value] of Object.entries(options)) {
    const choices = CHOICES.get(name);
    if (!choices) refuse(`A scan has no option "${name}". It has ${[...CHOICES.keys()].join(', ')}.`);
    if (value !== undefined && !choices.includes(value))
      refuse(`A scan's ${name} must be one of ${choices.map(quote).join(', ')}, not ${quote(value)}.`);
  }
}

/** Compiles a prefix scan for the caller's device. It needs no feature, and uses subgroups where they help. */
export async function createScan(device: GPUDevice, options: ScanOptions = {}): Promise<Scan> {
  if (typeof device?.createComputePipelineAsync !== 'function')
    refuse('createScan needs a GPUDevice, from adapter.requestDevice().');
  checkOptions(options);
  const { operator = 'add', type = 'u32', inclusive, method } = options;
  // Older browsers have no `adapterInfo`. Either tile shape is right on any adapter.
  const software = Boolean(device.adapterInfo) && isSoftware({ info: device.adapterInfo } as GPUAdapter);
  const guard = new GpuGuard(device);
  const program = await guard.explained(
    guard.run(() =>
      compilePrefixScan(device, { software, monoid: MONOIDS[type][operator], inclusive, method }),
    ),
  );
  const maxCount = maxScanCount(device);
  const progress = guard.run(() => createProgress(program, maxCount));
  await guard.check();
  let destroyed = false;

  return {
    maxCount,
    encode(encoder: GPUCommandEncoder, buffers: ScanBuffers): void {
      if (destroyed)
        throw new IsofrontError('closed', 'This scan was destroyed. Make another with createScan.');
      if (typeof encoder?.beginComputePass !== 'function')
        refuse('A scan begins its own pass, so encode needs a GPUCommandEncoder.');
      if (!buffers) refuse('encode needs { input, output, count } after the encoder.');
      checkBuffers(device, buffers);
      const dispatch = prepareDispatch(program, buffers, progress);
      const pass = encoder.beginComputePass({ label: 'isofront scan' });
      dispatch(pass);
      pass.end();
    },
    destroy(): void {
      destroyed = true;
      progress.destroy();
    },
  };
}
