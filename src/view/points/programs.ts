import closestCode from '../../../wgsl/points/color-closest.wgsl?raw';
import packedCode from '../../../wgsl/points/color-packed.wgsl?raw';
import wideCode from '../../../wgsl/points/color-wide.wgsl?raw';
import colorCode from '../../../wgsl/points/color.wgsl?raw';
import dedupCode from '../../../wgsl/points/depth-dedup.wgsl?raw';
import reduceCode from '../../../wgsl/points/depth-reduce.wgsl?raw';
import depthCode from '../../../wgsl/points/depth.wgsl?raw';
import frameCode from '../../../wgsl/points/frame.wgsl?raw';
import projectCode from '../../../wgsl/points/project.wgsl?raw';
import resolveCode from '../../../wgsl/points/resolve.wgsl?raw';
import type { Gpu } from '../../gpu/device.ts';
import { wgslConstants } from '../../gpu/shader.ts';
import { compileStage, type Stage } from '../../gpu/stage.ts';
import { BATCH, CODES_PER_OCTAVE } from './point-buffers.ts';
import { SHADINGS } from './point-frame.ts';
import { LARGEST_DISC } from './submissions.ts';

/** Invocations that share a batch. A software adapter pays for each, so it gets few. */
const THREADS = { hardware: BATCH, software: 8 };

const ALONE = 'fn lower_together(pixel: u32, depth: u32) { if pixel != NO_PIXEL { lower(pixel, depth); } }\n';

/** The ways to find each pixel's depth, from Schütz, Kerbl and Wimmer 2021, sections 3.1 to 3.4. */
const DEPTH_METHODS = {
  'atomic-min': { early: false, subgroups: false, code: ALONE },
  'early-z': { early: true, subgroups: false, code: ALONE },
  reduce: { early: false, subgroups: true, code: reduceCode },
  'reduce-early-z': { early: true, subgroups: true, code: reduceCode },
  dedup: { early: true, subgroups: true, code: dedupCode },
};

export type DepthMethod = keyof typeof DEPTH_METHODS;

/** How a layer draws. The choice changes its speed, and never its picture. */
export interface PointMethods {
  depth: DepthMethod;
  /** High-quality shading with four atomic additions for a point, or with two. */
  sums: 'wide' | 'packed';
  shape: keyof typeof THREADS;
}

/** The compiled shaders of a layer. */
export interface PointPrograms {
  depth: Stage;
  closest: Stage;
  sums: Stage;
  /** What `sums` leaves in the colour buffer: one of `SHADINGS`. */
  sumsShading: number;
  resolve: GPURenderPipeline;
}

/** The depth methods that a device can run. */
export function depthMethodsOf({ features }: GPUDevice): DepthMethod[] {
  const all = Object.keys(DEPTH_METHODS) as DepthMethod[];
  return all.filter((method) => features.has('subgroups') || !DEPTH_METHODS[method].subgroups);
}

/** Subgroups relieve contention, of which a software adapter has little. */
export function methodsFor({ device, software }: Gpu): PointMethods {
  return {
    depth: !software && device.features.has('subgroups') ? 'reduce-early-z' : 'early-z',
    sums: 'packed',
    shape: software ? 'software' : 'hardware',
  };
}

/** The start of every shader that draws points. */
export const POINT_FRAME_WGSL: string = wgslConstants('u32', SHADINGS) + frameCode;

export async function compilePoints(device: GPUDevice, methods: PointMethods): Promise<PointPrograms> {
  const { early, subgroups, code } = DEPTH_METHODS[methods.depth];
  const project =
    POINT_FRAME_WGSL +
    wgslConstants('u32', { BATCH, THREADS: THREADS[methods.shape] }) +
    wgslConstants('f32', { CODES_PER_OCTAVE, LARGEST_DISC }) +
    projectCode;
  // Control flow is uniform within each subgroup, which the analysis cannot see.
  const directives = subgroups ? 'enable subgroups;\ndiagnostic(off, subgroup_uniformity);\n' : '';
  const packed = methods.sums === 'packed';
  const module = device.createShaderModule({ label: 'points-resolve', code: POINT_FRAME_WGSL + resolveCode });
  const [depth, closest, sums, resolve] = await Promise.all([
    compileStage(
      device,
      'points-depth',
      `${directives}const EARLY_TEST = ${early};\n${project}${depthCode}${code}`,
    ),
    compileStage(device, 'points-closest', project + colorCode + closestCode),
    compileStage(device, 'points-sums', project + colorCode + (packed ? packedCode : wideCode)),
    device.createRenderPipelineAsync({
      label: 'points-resolve',
      layout: 'auto',
      vertex: { module },
      fragment: { module, targets: [{ format: 'rgba8unorm' }] },
      depthStencil: { format: 'depth32float', depthWriteEnabled: true, depthCompare: 'greater' },
    }),
  ]);
  return { depth, closest, sums, sumsShading: packed ? SHADINGS.PACKED_SUMS : SHADINGS.WIDE_SUMS, resolve };
}
