import { expect, it } from 'vitest';
import { generateTests } from '../../../src/gpu/litmus/mutators.ts';
import { REGISTERS, SLOT_BITS, type Condition } from '../../../src/gpu/litmus/program.ts';
import { testWgsl } from '../../../src/gpu/litmus/shaders.ts';
import { allowedOutcomes, allows } from '../../support/memory-model.ts';

const tests = generateTests();
const withRole = (role: string) => tests.filter((test) => test.role === role);
const named = (name: string) => tests.find((test) => test.name === name)!;
const packed = (outcome: Condition) =>
  [...outcome].reduce((sum, [slot, value]) => sum + value * 2 ** (slot * SLOT_BITS), 0);

it('generates 14 coherence tests, 6 fence tests and 32 mutants, all different', () => {
  expect(['required', 'observed', 'mutant'].map((role) => withRole(role).length)).toEqual([14, 6, 32]);
  expect(new Set(tests.map(({ name }) => name)).size).toBe(52);
  for (const group of [withRole('required'), withRole('observed')]) {
    expect(new Set(group.map(testWgsl)).size).toBe(group.length);
  }
  for (const step of tests.flatMap(({ threads }) => threads.flat())) {
    if (step !== 'fence') expect(step.register ?? 0).toBeLessThan(REGISTERS);
  }
});

it('has a checker that knows the outcomes of message passing', () => {
  const seen = (model: 'coherence' | 'fences' | 'sequential') =>
    allowedOutcomes(named('message-passing-fences'), model)
      .map((outcome) => `${outcome.get(0)}${outcome.get(1)}`)
      .sort();
  expect(seen('coherence')).toEqual(['00', '01', '20', '21']);
  expect(seen('fences')).toEqual(['00', '01', '21']);
  expect(seen('sequential')).toEqual(['00', '01', '21']);
});

it.each(withRole('required'))('$name: coherence forbids the target, and all else that is counted', (test) => {
  expect(allows(test, test.target, 'coherence')).toBe(false);
  const allowed = allowedOutcomes(test, 'coherence').map((outcome) => packed(outcome) & test.rule.mask);
  expect(test.rule.inverted).toBe(true);
  expect(new Set(test.rule.outcomes)).toEqual(new Set(allowed));
});

it.each(withRole('observed'))('$name: only the fences forbid the target', (test) => {
  expect([allows(test, test.target, 'fences'), allows(test, test.target, 'coherence')]).toEqual([
    false,
    true,
  ]);
});

it.each(withRole('mutant'))('$name: the target is allowed, and is what is counted', (test) => {
  expect(allows(test, test.target, 'fences')).toBe(true);
  // A reversed pair needs only an interleaving. The other mutants need weak memory.
  expect(allows(test, test.target, 'sequential')).toBe(test.name.endsWith('reversed'));
  const { mask, outcomes, inverted } = test.rule;
  for (const outcome of allowedOutcomes(test, 'coherence')) {
    const meets = [...test.target].every(([slot, value]) => outcome.get(slot) === value);
    expect(outcomes.includes(packed(outcome) & mask) !== inverted).toBe(meets);
  }
});

it('writes the accesses of a test with nothing between them', () => {
  expect(testWgsl(named('store-buffer-fences without second'))).toContain(
    [
      'atomicStore(&memory[x0], 1u);',
      'storageBarrier();',
      'let r0 = atomicExchange(&memory[y0], 2u);',
      'let r1 = atomicExchange(&memory[y1], 3u);',
      'let r2 = atomicLoad(&memory[x1]);',
    ].join('\n  '),
  );
});
