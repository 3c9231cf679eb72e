import paramsCode from '../../../wgsl/litmus/params.wgsl?raw';
import tallyCode from '../../../wgsl/litmus/tally.wgsl?raw';
import testCode from '../../../wgsl/litmus/test.wgsl?raw';
import { wgslConstants } from '../shader.ts';
import { LINE_SPREAD, SPINNER_SPACING, THREADS } from './environment.ts';
import { REGISTERS, SLOT_BITS, type Instruction, type Program } from './program.ts';

const PREAMBLE =
  wgslConstants('u32', { THREADS, LINE_SPREAD, SPINNER_SPACING, REGISTERS, SLOT_BITS }) + paramsCode;

/** The shader that counts outcomes, for every test. */
export const TALLY_WGSL: string = PREAMBLE + tallyCode;

function statement(instruction: Instruction, thread: number): string {
  if (instruction === 'fence') return 'storageBarrier();';
  const { location, register, value } = instruction;
  const pointer = `&memory[${location}${thread}]`;
  if (register === undefined) return `atomicStore(${pointer}, ${value}u);`;
  const read = value === undefined ? `atomicLoad(${pointer})` : `atomicExchange(${pointer}, ${value}u)`;
  return `let r${register} = ${read};`;
}

/**
 * The shader of one program. Addresses are worked out first and results stored last, so that nothing stands
 * between a thread's accesses: no branch, dependency or other access that could order them.
 */
export function testWgsl({ threads }: Program): string {
  const addresses = threads.flatMap((_, thread) => [
    `let i${thread} = instance_of(place, lane, ${thread}u);`,
    `let x${thread} = x_of(i${thread});`,
    `let y${thread} = y_of(i${thread});`,
  ]);
  const accesses = threads.flatMap((steps, thread) => steps.map((step) => statement(step, thread)));
  const results = threads.flatMap((steps, thread) =>
    steps
      .flatMap((step) => (step === 'fence' ? [] : (step.register ?? [])))
      .map((register) => `reads[i${thread} * REGISTERS + ${register}u] = r${register};`),
  );
  const body = [...addresses, ...accesses, ...results].join('\n  ');
  return `${PREAMBLE}${testCode}\nfn run_test(place: u32, lane: u32) {\n  ${body}\n}\n`;
}
