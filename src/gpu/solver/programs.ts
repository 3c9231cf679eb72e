import chooseCode from '../../../wgsl/solver/choose.wgsl?raw';
import concludeCode from '../../../wgsl/solver/conclude.wgsl?raw';
import enlistCode from '../../../wgsl/solver/enlist.wgsl?raw';
import launchCode from '../../../wgsl/solver/launch.wgsl?raw';
import nextSliceCode from '../../../wgsl/solver/next-slice.wgsl?raw';
import planRemedyCode from '../../../wgsl/solver/plan-remedy.wgsl?raw';
import planCode from '../../../wgsl/solver/plan.wgsl?raw';
import pruneMarkCode from '../../../wgsl/solver/seed/prune-mark.wgsl?raw';
import pruneSitesCode from '../../../wgsl/solver/seed/prune-sites.wgsl?raw';
import pruneSourcesCode from '../../../wgsl/solver/seed/prune-sources.wgsl?raw';
import invocationCode from '../../../wgsl/solver/relax-invocation.wgsl?raw';
import workgroupCode from '../../../wgsl/solver/relax-workgroup.wgsl?raw';
import remedyCode from '../../../wgsl/solver/remedy.wgsl?raw';
import seedClaimCode from '../../../wgsl/solver/seed/claim.wgsl?raw';
import seedFinishCode from '../../../wgsl/solver/seed/finish.wgsl?raw';
import seedLowerCode from '../../../wgsl/solver/seed/lower.wgsl?raw';
import floodNearestPointCode from '../../../wgsl/solver/update/flood-nearest-point.wgsl?raw';
import floodUpwindCode from '../../../wgsl/solver/update/flood-upwind.wgsl?raw';
import floodCode from '../../../wgsl/solver/update/flood.wgsl?raw';
import footprintCode from '../../../wgsl/solver/seed/footprint.wgsl?raw';
import scheduleCode from '../../../wgsl/solver/schedule.wgsl?raw';
import seedCode from '../../../wgsl/solver/seed/seed.wgsl?raw';
import seededBricksCode from '../../../wgsl/solver/seed/seeded-bricks.wgsl?raw';
import godunovCode from '../../../wgsl/solver/update/godunov.wgsl?raw';
import nearestPointCode from '../../../wgsl/solver/update/nearest-point.wgsl?raw';
import speedCode from '../../../wgsl/solver/update/speed.wgsl?raw';
import updateCode from '../../../wgsl/solver/update/update.wgsl?raw';
import visitCode from '../../../wgsl/solver/visit.wgsl?raw';
import type { FieldUpdate } from '../../core/field/field.ts';
import {
  ROUNDING,
  SEED_KEY_SHIFT,
  SEED_RADIUS,
  SEED_STEPS,
  TIME_ROUNDING,
} from '../../core/solver/problem.ts';
import * as schedule from '../../core/solver/schedule.ts';
import { BRICKS_WGSL, wgslConstants } from '../shader.ts';
import { compileStage, type Stage } from '../stage.ts';
import type { KernelShape } from './tuning.ts';

export type SeedProgram = Record<'lower' | 'claim' | 'mark' | 'moveSites' | 'moveSources' | 'finish', Stage>;
export type IterationProgram = Record<
  'plan' | 'choose' | 'enlist' | 'relax' | 'nextSlice' | 'planRemedy' | 'remedy' | 'conclude',
  Stage
>;

function prefixed(prefix: string, constants: Record<string, number>): string {
  return wgslConstants(
    'u32',
    Object.fromEntries(Object.entries(constants).map(([name, value]) => [prefix + name, value])),
  );
}

const { HEADER, HEADER_WORDS, PHASE, BRICK, BRICK_WORDS, IDLE, WAKE_WHOLE, WAS_REACHED, MAX_SWEEPS } =
  schedule;

/** The start of every shader of the solver. */
export const SOLVER_WGSL: string =
  BRICKS_WGSL +
  prefixed('HEADER_', HEADER) +
  prefixed('PHASE_', PHASE) +
  prefixed('BRICK_', BRICK) +
  wgslConstants('u32', { HEADER_WORDS, BRICK_WORDS, IDLE, WAKE_WHOLE, WAS_REACHED, MAX_SWEEPS }) +
  wgslConstants('u32', { SEED_STEPS, SEED_KEY_SHIFT }) +
  wgslConstants('f32', { SEED_RADIUS, ROUNDING, TIME_ROUNDING }) +
  scheduleCode;

/** Each update's code, and its part in a flood. */
const UPDATES: Record<FieldUpdate, { code: string; flood: string }> = {
  godunov: { code: godunovCode, flood: floodUpwindCode },
  'nearest-point': { code: nearestPointCode, flood: floodNearestPointCode },
  // Its fields are the CPU's to solve, and are laid out as those of `nearest-point`.
  exact: { code: nearestPointCode, flood: floodNearestPointCode },
  speed: { code: speedCode, flood: floodUpwindCode },
};

/** Eight invocations fill the vector lanes of a software adapter, and leave many workgroups to share out. */
const SHAPES: Record<KernelShape, { code: string; BRICKS_PER_WORKGROUP: number }> = {
  workgroup: { code: workgroupCode, BRICKS_PER_WORKGROUP: 1 },
  invocation: { code: invocationCode, BRICKS_PER_WORKGROUP: 8 },
};

async function compileAll<Name extends string>(
  device: GPUDevice,
  start: string,
  codes: Record<Name, string>,
): Promise<Record<Name, Stage>> {
  const stages = Object.entries<string>(codes).map(
    async ([name, code]) => [name, await compileStage(device, name, start + code)] as const,
  );
  return Object.fromEntries(await Promise.all(stages)) as Record<Name, Stage>;
}

/** Slots that a workgroup looks through, in the seeding stages that go brick by brick. */
export const SEEDED_BRICKS_PER_WORKGROUP = 16;

export function compileSeeding(device: GPUDevice): Promise<SeedProgram> {
  const overSeeded =
    wgslConstants('u32', { BRICKS_PER_WORKGROUP: SEEDED_BRICKS_PER_WORKGROUP }) + seededBricksCode;
  return compileAll(device, SOLVER_WGSL + seedCode, {
    lower: footprintCode + seedLowerCode,
    claim: footprintCode + seedClaimCode,
    mark: overSeeded + pruneMarkCode,
    moveSites: pruneSitesCode,
    moveSources: overSeeded + pruneSourcesCode,
    finish: overSeeded + seedFinishCode,
  });
}

export function compileIteration(
  device: GPUDevice,
  update: FieldUpdate,
  shape: KernelShape,
): Promise<IterationProgram> {
  const { code, BRICKS_PER_WORKGROUP } = SHAPES[shape];
  const updating = updateCode + UPDATES[update].code;
  const flooding = shape === 'invocation' ? floodCode + UPDATES[update].flood : '';
  return compileAll(device, SOLVER_WGSL + wgslConstants('u32', { BRICKS_PER_WORKGROUP }), {
    plan: launchCode + planCode,
    choose: chooseCode,
    enlist: launchCode + enlistCode,
    relax: updating + visitCode + flooding + code,
    nextSlice: launchCode + nextSliceCode,
    planRemedy: launchCode + planRemedyCode,
    remedy: updating + remedyCode,
    conclude: concludeCode,
  });
}
