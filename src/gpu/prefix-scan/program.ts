import decoupledCode from '../../../wgsl/prefix-scan/decoupled.wgsl?raw';
import lanesCode from '../../../wgsl/prefix-scan/lanes.wgsl?raw';
import rakeCode from '../../../wgsl/prefix-scan/rake.wgsl?raw';
import reduceThenScanCode from '../../../wgsl/prefix-scan/reduce-then-scan.wgsl?raw';
import plainCode from '../../../wgsl/prefix-scan/threads-plain.wgsl?raw';
import subgroupsCode from '../../../wgsl/prefix-scan/threads-subgroups.wgsl?raw';
import tileCode from '../../../wgsl/prefix-scan/tile.wgsl?raw';
import { wgslConstants } from '../shader.ts';
import { MONOIDS, type Monoid } from './operators.ts';

export type ScanMethod = 'decoupled' | 'reduce-then-scan';

/** How a workgroup covers a tile. All are powers of two, and a tile has 64 words or more, to align bindings. */
export interface TileShape {
  /** At least 16: where a workgroup is narrower than its vectors, lavapipe never leaves a loop with a barrier. */
  threads: number;
  /** The words that one thread scans: at least 4. */
  run: number;
  /** Without subgroups, threads' totals are summed in groups of this many. */
  rake: number;
}

export interface PrefixScanKernelOptions {
  /** Whether the adapter is a software one, which decides the tile shape and the use of subgroups. */
  software: boolean;
  /** By default the device's preferred method, or else `decoupled`. */
  method?: ScanMethod;
  /** False keeps it from using subgroups. By default the device's preference, or else true. */
  subgroups?: boolean;
  /** By default the sum of u32 words, modulo 2³². */
  monoid?: Monoid;
  /** Whether word i of the output takes in word i of the input. By default it does not. */
  inclusive?: boolean;
  /** Forces the fallback, to check it: one tile in `every` withholds its total, or all that it would post. */
  stall?: { every: number; withhold: 'ready' | 'all' };
  /** Replaces the adapter's tile shape, to check many tiles on few words. */
  shape?: TileShape;
  /** Replaces wgsl/prefix-scan/lanes.wgsl, to check subgroup sizes that the adapter lacks. */
  lanes?: string;
}

/** The pipelines of one scan, for one device. */
export interface PrefixScanProgram {
  device: GPUDevice;
  tileWords: number;
  oneTile: { layout: GPUBindGroupLayout; pipeline: GPUComputePipeline };
  /** A stage runs a workgroup for each tile, or just one. */
  manyTiles: { layout: GPUBindGroupLayout; stages: { pipeline: GPUComputePipeline; perTile: boolean }[] };
}

/** The paper's tile. */
const HARDWARE_TILE: TileShape = { threads: 256, run: 16, rake: 16 };
/** The same words in the 128 threads that compatibility mode allows. */
const NARROW_TILE: TileShape = { threads: 128, run: 32, rake: 16 };
/**
 * A software adapter pays for every thread at every barrier, so few threads take long runs. No longer than
 * this, because lavapipe silently ends an invocation's loops after 65,535 turns in all, fallbacks included.
 */
const SOFTWARE_TILE: TileShape = { threads: 16, run: 1024, rake: 4 };

/** Failed polls of a tile before its successor reduces it instead. */
const MAX_POLLS = 4;

/** Each method's code, and its entry points in order, with whether they run once for each tile. */
export const METHODS: Record<ScanMethod, { code: string; stages: Record<string, boolean> }> = {
  decoupled: { code: decoupledCode, stages: { reset: false, scan_tiles: true } },
  'reduce-then-scan': {
    code: reduceThenScanCode,
    stages: { reduce_tiles: true, scan_totals: false, scan_from_totals: true },
  },
};

/** As wgsl/prefix-scan/tile.wgsl declares them. One tile needs the first two. */
const BINDINGS: GPUBufferBindingType[] = [
  'read-only-storage',
  'storage',
  'read-only-storage',
  'storage',
  'storage',
];

function shapeFor({ limits }: GPUDevice, software: boolean): TileShape {
  if (software) return SOFTWARE_TILE;
  const most = Math.min(limits.maxComputeInvocationsPerWorkgroup, limits.maxComputeWorkgroupSizeX);
  return most < HARDWARE_TILE.threads ? NARROW_TILE : HARDWARE_TILE;
}

/** The code that all methods share. */
function commonCode(
  device: GPUDevice,
  { threads, run, rake }: TileShape,
  options: PrefixScanKernelOptions,
): string {
  const { software, subgroups = true, stall, inclusive = false, monoid = MONOIDS.u32.add } = options;
  const { combine, identity, empty = identity, helpers = '' } = monoid;
  // A software tile has too few threads to gain from subgroups, which cost it further barriers.
  const lanes =
    options.lanes ?? (subgroups && !software && device.features.has('subgroups') ? lanesCode : undefined);
  const posts = stall
    ? `tile % ${stall.every}u != 0u || ${stall.withhold === 'ready' ? 'flag == INCLUSIVE' : 'false'}`
    : 'true';
  return [
    lanes ? lanes + subgroupsCode : plainCode,
    wgslConstants('u32', {
      THREADS: threads,
      RUN: run,
      RAKE: rake,
      MAX_POLLS,
      IDENTITY: identity,
      EMPTY: empty,
    }),
    `const IS_INCLUSIVE = ${inclusive};`,
    `fn combine(left: u32, right: u32) -> u32 { return ${combine}; }`,
    `fn posts(tile: u32, flag: u32) -> bool { return ${posts}; }`,
    helpers,
    rakeCode,
    tileCode,
  ].join('\n');
}

/** Compiles a scan. It needs no feature and no raised limit. */
export async function compilePrefixScan(
  device: GPUDevice,
  options: PrefixScanKernelOptions,
): Promise<PrefixScanProgram> {
  const shape = options.shape ?? shapeFor(device, options.software);
  const { code, stages } = METHODS[options.method ?? 'decoupled'];
  const module = device.createShaderModule({
    label: 'scan',
    code: commonCode(device, shape, options) + code,
  });
  const [short, full] = [BINDINGS.slice(0, 2), BINDINGS].map((types) =>
    device.createBindGroupLayout({
      label: 'scan',
      entries: types.map((type, binding) => ({
        binding,
        visibility: GPUShaderStage.COMPUTE,
        buffer: { type },
      })),
    }),
  );
  const compile = (entryPoint: string, layout: GPUBindGroupLayout): Promise<GPUComputePipeline> =>
    device.createComputePipelineAsync({
      label: `scan: ${entryPoint}`,
      layout: device.createPipelineLayout({ label: 'scan', bindGroupLayouts: [layout] }),
      compute: { module, entryPoint },
    });
  const [pipeline, ...compiled] = await Promise.all([
    compile('scan_one_tile', short),
    ...Object.entries(stages).map(async ([name, perTile]) => ({
      pipeline: await compile(name, full),
      perTile,
    })),
  ]);
  return {
    device,
    tileWords: shape.threads * shape.run,
    oneTile: { layout: short, pipeline },
    manyTiles: { layout: full, stages: compiled },
  };
}
