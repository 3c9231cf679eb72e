/*
 * The three mutators of MC Mutants (Levine et al., ASPLOS 2023, section 3). Each starts from a happens-before
 * cycle over the events a, b, c and d, which gives a conformance test, and breaks one edge of it for a mutant.
 */
import { incoherenceRule, slotOf, targetRule } from './program.ts';
import type { Access, Condition, Instruction, Program, Rule } from './program.ts';

/** A program, and the outcomes to count. */
export interface LitmusTest extends Program {
  name: string;
  /** A `required` test must show no counted outcome, an `observed` one may, and a `mutant` should. */
  role: 'required' | 'observed' | 'mutant';
  /** The outcome that closes the cycle. */
  target: Condition;
  rule: Rule;
}

/** An event of a cycle. An exchange stands in for a read or a write, and does the other half as well. */
interface CycleEvent extends Access {
  writes: boolean;
}

/** The six four-event cycles: whether a, b (one thread), c and d (the other) read or write. */
const SHAPES = {
  'message-passing': 'WWRR',
  'load-buffer': 'RWRW',
  store: 'WWRW',
  read: 'WWWR',
  'store-buffer': 'WRWR',
  '2+2-write': 'WWWW',
};

const PAIRS = { 'read-read': 'RR', 'read-write': 'RW', 'write-read': 'WR', 'write-write': 'WW' };

/** Gives each write a value of its own, and each read a register. */
function instantiate(kinds: string, locations: string, exchanges: boolean[] = []): CycleEvent[] {
  let [registers, values] = [0, 0];
  return [...kinds].map((kind, index) => ({
    location: locations[index] === 'x' ? 'x' : 'y',
    writes: kind === 'W',
    register: kind === 'R' || exchanges[index] ? registers++ : undefined,
    value: kind === 'W' || exchanges[index] ? ++values : undefined,
  }));
}

/** What shows that `from` came before `to` in memory: reads-from, from-read or coherence order. */
function witness(from: CycleEvent, to: CycleEvent): [number, number] {
  if (!to.writes) return [to.register!, from.value!];
  return from.writes ? [slotOf(to.location), to.value!] : [from.register!, 0];
}

/**
 * The target of the cycle b → c, `last` → a. A location's last value shows only one step of its coherence order,
 * so with nothing but writes to one location a third thread observes the other.
 */
function closeCycle(
  events: CycleEvent[],
  oneLocation: boolean,
): { target: Condition; observers: Access[][] } {
  const [a, b, c] = events;
  const target = new Map([witness(events.at(-1)!, a)]);
  if (!oneLocation || events.some(({ writes }) => !writes)) {
    return { target: target.set(...witness(b, c)), observers: [] };
  }
  const first = events.filter(({ register }) => register !== undefined).length;
  target.set(first, b.value!).set(first + 1, c.value!);
  return { target, observers: [[first, first + 1].map((register) => ({ location: 'x', register }))] };
}

function coherenceTest(name: string, threads: Access[][], target: Condition): LitmusTest {
  return { name, role: 'required', threads, aliased: true, target, rule: incoherenceRule(threads) };
}

function mutant(name: string, threads: Instruction[][], target: Condition): LitmusTest {
  return { name, role: 'mutant', threads, aliased: false, target, rule: targetRule(target) };
}

/** Mutator 1: two accesses to one location change places. */
function reverseOrder(name: string, pair: string, rmw: boolean): LitmusTest[] {
  // An exchange reads, then writes. Its extra half must not fall between a and b.
  const events = instantiate(`${pair}W`, 'xxx', rmw ? [pair[0] === 'W', pair[1] === 'R', true] : []);
  const [a, b, c] = events;
  const { target, observers } = closeCycle(events, true);
  return [
    coherenceTest(name, [[a, b], [c], ...observers], target),
    mutant(`${name} reversed`, [[b, a], [c], ...observers], target),
  ];
}

/** Mutator 2: one location becomes two. */
function splitLocation(name: string, shape: string): LitmusTest[] {
  const events = instantiate(shape, 'xyyx');
  const threads = [events.slice(0, 2), events.slice(2)];
  const { target, observers } = closeCycle(events, true);
  return [
    coherenceTest(`${name}-coherence`, [...threads, ...observers], target),
    mutant(`${name}-coherence split`, threads, closeCycle(events, false).target),
  ];
}

/** Mutator 3: fences are removed. They synchronise only if c reads what b wrote, which may take exchanges. */
function removeFences(name: string, shape: string): LitmusTest[] {
  const [a, b, c, d] = instantiate(shape, 'xyyx', [false, shape[1] === 'R', shape[2] === 'W', false]);
  const target = new Map([[c.register!, b.value!], witness(d, a)]);
  const variant = (suffix: string, first: boolean, second: boolean): LitmusTest =>
    mutant(
      `${name}-fences${suffix}`,
      [first ? [a, 'fence', b] : [a, b], second ? [c, 'fence', d] : [c, d]],
      target,
    );
  return [
    { ...variant('', true, true), role: 'observed' },
    variant(' without first', false, true),
    variant(' without second', true, false),
    variant(' without both', false, false),
  ];
}

/** The 20 conformance tests, each followed by its mutants, 32 in all. */
export function generateTests(): LitmusTest[] {
  return [
    ...Object.entries(PAIRS).flatMap(([name, pair]) => [
      ...reverseOrder(name, pair, false),
      ...reverseOrder(`${name}-rmw`, pair, true),
    ]),
    ...Object.entries(SHAPES).flatMap(([name, shape]) => splitLocation(name, shape)),
    ...Object.entries(SHAPES).flatMap(([name, shape]) => removeFences(name, shape)),
  ];
}
