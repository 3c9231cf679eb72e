import bricksCode from '../../../wgsl/render/bricks.wgsl?raw';
import colorMapCode from '../../../wgsl/render/color-map.wgsl?raw';
import headroomCode from '../../../wgsl/render/headroom.wgsl?raw';
import marksCode from '../../../wgsl/render/marks.wgsl?raw';
import pickCode from '../../../wgsl/render/pick.wgsl?raw';
import presentCode from '../../../wgsl/render/present.wgsl?raw';
import sliceCode from '../../../wgsl/render/slice.wgsl?raw';
import surfaceCode from '../../../wgsl/render/surface.wgsl?raw';
import fieldCode from '../../../wgsl/render/field.wgsl?raw';
import frameCode from '../../../wgsl/render/frame.wgsl?raw';
import type { Vec3 } from '../../core/grid/grid.ts';
import { BRICK, BRICK_WORDS, brickWord, IDLE } from '../../core/solver/schedule.ts';
import {
  BRICK_COLOR,
  CLEARANCE_COLOR,
  COLOR_MAP,
  HIDDEN_MARK_COLOR,
  MARK_COLOR,
  SKY_COLOR,
} from '../../core/view/colors.ts';
import { MARK_RIM } from '../../core/view/marks.ts';
import { BRICKS_WGSL, wgslConstants } from '../../gpu/shader.ts';
import { NEAR } from './frame.ts';

export const COLOR_FORMAT = 'rgba8unorm';
export const DEPTH_FORMAT = 'depth32float';

/** Texels along the side of the square whose depths a probe reads. */
export const PICK_SIDE = 11;

export type Pipelines = Record<
  'surface' | 'slice' | 'headroom' | 'bricks' | 'present' | 'marks',
  GPURenderPipeline
> & {
  pick: GPUComputePipeline;
};

const wgslColor = (color: Vec3): string => `vec3f(${color.join(', ')}) / 255.0`;

const PRELUDE =
  BRICKS_WGSL +
  wgslConstants('f32', { NEAR, MARK_RIM }) +
  wgslConstants('u32', {
    COLOR_STOPS: COLOR_MAP.length,
    FIRST_KEY: brickWord(0, BRICK.KEY),
    BRICK_WORDS,
    IDLE,
    PICK_SIDE,
  }) +
  Object.entries({ BRICK_COLOR, CLEARANCE_COLOR, HIDDEN_MARK_COLOR, MARK_COLOR, SKY_COLOR })
    .map(([name, color]) => `const ${name} = ${wgslColor(color)};\n`)
    .join('') +
  `const COLOR_MAP = array(${COLOR_MAP.map(wgslColor).join(', ')});\n`;

const OVER: GPUBlendComponent = { srcFactor: 'one', dstFactor: 'one-minus-src-alpha' };

/** `format` is that of the canvas. */
export async function createPipelines(device: GPUDevice, format: GPUTextureFormat): Promise<Pipelines> {
  const stage = (
    label: string,
    code: string,
    target: GPUColorTargetState,
    entryPoint = 'cover',
    rest: Partial<GPURenderPipelineDescriptor> = {},
  ): Promise<GPURenderPipeline> => {
    const module = device.createShaderModule({ label, code: PRELUDE + frameCode + code });
    const fragment = { module, targets: [target] };
    return device.createRenderPipelineAsync({
      label,
      layout: 'auto',
      vertex: { module, entryPoint },
      fragment,
      ...rest,
    });
  };
  const color = { format: COLOR_FORMAT } as const;
  const depthStencil = { format: DEPTH_FORMAT, depthWriteEnabled: true, depthCompare: 'greater' } as const;
  const [surface, slice, headroom, bricks, present, marks, pick] = await Promise.all([
    stage('render-surface', fieldCode + surfaceCode, color, 'cover', { depthStencil }),
    stage('render-slice', fieldCode + colorMapCode + sliceCode, color, 'cover', { depthStencil }),
    stage('render-headroom', colorMapCode + headroomCode, { ...color, blend: { color: OVER, alpha: OVER } }),
    stage('render-bricks', bricksCode, color, 'outline', {
      primitive: { topology: 'line-list' },
      // A probe looks through the outlines.
      depthStencil: { ...depthStencil, depthWriteEnabled: false },
    }),
    stage('render-present', presentCode, { format }),
    stage('render-marks', marksCode, { format, blend: { color: OVER, alpha: OVER } }, 'quad'),
    device.createComputePipelineAsync({
      label: 'render-pick',
      layout: 'auto',
      compute: { module: device.createShaderModule({ label: 'render-pick', code: PRELUDE + pickCode }) },
    }),
  ]);
  return { surface, slice, headroom, bricks, present, marks, pick };
}

/** Binds the resources in order, from binding 0. */
export function bindAll(
  device: GPUDevice,
  pipeline: GPURenderPipeline | GPUComputePipeline,
  resources: (GPUBuffer | GPUTextureView | GPUSampler)[],
): GPUBindGroup {
  const entries = resources.map((resource, binding) => ({
    binding,
    resource: 'size' in resource ? { buffer: resource } : resource,
  }));
  return device.createBindGroup({ label: pipeline.label, layout: pipeline.getBindGroupLayout(0), entries });
}
