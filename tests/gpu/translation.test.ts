import { readdirSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { create, globals } from 'webgpu';
import { generateTests } from '../../src/gpu/litmus/mutators.ts';
import { TALLY_WGSL, testWgsl } from '../../src/gpu/litmus/shaders.ts';
import { compileMesh } from '../../src/gpu/mesh/program.ts';
import { MONOIDS } from '../../src/gpu/prefix-scan/operators.ts';
import { compilePrefixScan, METHODS, type ScanMethod } from '../../src/gpu/prefix-scan/program.ts';
import { timePrefixScans } from '../../src/gpu/prefix-scan/timing.ts';
import { compileIteration, compileSeeding } from '../../src/gpu/solver/programs.ts';
import { orderPoints } from '../../src/view/points/order.ts';
import { createStorage } from '../../src/gpu/field-buffers.ts';
import { compilePoints, depthMethodsOf } from '../../src/view/points/programs.ts';
import { createPipelines } from '../../src/view/render/pipelines.ts';
import { loadNaga } from '../support/naga.ts';

Object.assign(globalThis, globals);
// Dawn's null backend validates every call and runs nothing, so it needs no driver.
const dawn = create(['backend=null']);
const translate = await loadNaga();
const devices: GPUDevice[] = [];
/** The label of each distinct shader, by its code. */
const shaders = new Map<string, string>();

async function watchedDevice(descriptor: GPUDeviceDescriptor): Promise<GPUDevice> {
  const device = await (await dawn.requestAdapter())!.requestDevice(descriptor);
  const createModule = device.createShaderModule.bind(device);
  vi.spyOn(device, 'createShaderModule').mockImplementation((module) => {
    shaders.set(module.code, module.label ?? 'unlabelled');
    return createModule(module);
  });
  devices.push(device);
  return device;
}

async function assembleScans(device: GPUDevice): Promise<void> {
  for (const method of Object.keys(METHODS) as ScanMethod[]) {
    for (const software of [false, true]) await compilePrefixScan(device, { software, method });
    for (const monoid of Object.values(MONOIDS).flatMap((byOperator) => Object.values(byOperator))) {
      for (const inclusive of [false, true])
        await compilePrefixScan(device, { software: false, method, monoid, inclusive });
    }
  }
  for (const withhold of ['ready', 'all'] as const) {
    await compilePrefixScan(device, { software: false, stall: { every: 2, withhold } });
  }
}

async function assemblePoints(device: GPUDevice): Promise<void> {
  for (const shape of ['hardware', 'software'] as const) {
    for (const depth of depthMethodsOf(device)) await compilePoints(device, { depth, sums: 'packed', shape });
    await compilePoints(device, { depth: 'early-z', sums: 'wide', shape });
  }
  const points = createStorage(device, 'points', 8);
  await orderPoints(
    { device, software: false },
    { device, points, count: 2, origin: [0, 0, 0], hasColor: false, largestRadius: 0 },
    { min: [0, 0, 0], max: [1, 1, 1] },
  );
}

beforeAll(async () => {
  const device = await watchedDevice({});
  const withSubgroups = await watchedDevice({ requiredFeatures: ['subgroups'] });
  await compileSeeding(device);
  for (const update of ['nearest-point', 'godunov', 'speed', 'exact'] as const) {
    for (const shape of ['workgroup', 'invocation'] as const) await compileIteration(device, update, shape);
  }
  await compileMesh(device);
  await createPipelines(device, 'bgra8unorm');
  await assembleScans(device);
  for (const method of Object.keys(METHODS) as ScanMethod[])
    await compilePrefixScan(withSubgroups, { software: false, method });
  await assemblePoints(withSubgroups);
  // The benchmark compiles its copy before it first looks at the signal.
  await expect(timePrefixScans({ device, software: false }, AbortSignal.abort(), 1024)).rejects.toThrow();
  shaders.set(TALLY_WGSL, 'litmus tally');
  for (const test of generateTests()) shaders.set(testWgsl(test), 'litmus test');
});

afterAll(() => devices.forEach((device) => device.destroy()));

it('assembles every file of WGSL into some shader', () => {
  const folder = new URL('../../wgsl/', import.meta.url);
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.wgsl'),
  );
  const unused = files.filter((name) => {
    const text = readFileSync(new URL(name, folder), 'utf8');
    return ![...shaders.keys()].some((code) => code.includes(text));
  });
  expect(files.length).toBeGreaterThan(0);
  expect(unused).toEqual([]);
});

it.each(['hlsl', 'metal'] as const)('translates every shader to %s with naga 25', (format) => {
  const failures = [...shaders].flatMap(([code, label]) => {
    // naga 25 lacks the extension, so a browser that uses it is never given these.
    if (code.includes('enable subgroups;')) return [];
    try {
      return translate(code, format) ? [] : [`${label}: no output`];
    } catch (error) {
      return [`${label}: ${String(error)}`];
    }
  });
  expect(failures).toEqual([]);
});

it('uses a naga that rejects a constant expression that wraps', () => {
  const shader = (step: string) =>
    `const STRIDE = vec3u(1u); @compute @workgroup_size(1) fn main() { let step = ${step}; }`;
  expect(translate(shader('vec3u() + STRIDE'), 'hlsl')).toContain('numthreads');
  expect(() => translate(shader('vec3u() - STRIDE'), 'hlsl')).toThrow();
});
