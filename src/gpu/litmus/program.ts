/** An instance keeps this many values that it read. */
export const REGISTERS = 4;
/** An outcome packs the registers, then the last values of x and y, into slots of this width. */
export const SLOT_BITS = 4;

/** A relaxed atomic access: a load has a register, a store a value, and an exchange both. Memory starts at 0. */
export interface Access {
  location: 'x' | 'y';
  register?: number;
  value?: number;
}

export type Instruction = Access | 'fence';

/** A small concurrent program. */
export interface Program {
  threads: Instruction[][];
  /** True when y is another name for x. */
  aliased: boolean;
}

/** Values that registers and locations must end with, by slot. */
export type Condition = Map<number, number>;

/** Which outcomes count: those listed, after masking, or with `inverted` all others. */
export interface Rule {
  mask: number;
  outcomes: number[];
  inverted: boolean;
}

/** The slot of a location's last value. */
export function slotOf(location: 'x' | 'y'): number {
  return location === 'x' ? REGISTERS : REGISTERS + 1;
}

function pack(slots: Iterable<[number, number]>): number {
  return [...slots].reduce((word, [slot, value]) => word | (value << (slot * SLOT_BITS)), 0);
}

function maskOf(slots: Iterable<number>): number {
  return pack([...slots].map((slot) => [slot, 2 ** SLOT_BITS - 1]));
}

/** Counts the outcomes that meet a condition. */
export function targetRule(target: Condition): Rule {
  return { mask: maskOf(target.keys()), outcomes: [pack(target)], inverted: false };
}

/**
 * Counts every outcome that coherence forbids a program on one location: all that no interleaving gives. That
 * covers the target, and also faults that show without a lucky schedule, such as two stores that changed places.
 */
export function incoherenceRule(threads: Access[][]): Rule {
  const outcomes = new Set<number>();
  const last = slotOf('x');
  const explore = (left: Access[][], state: Condition): void => {
    if (left.every((thread) => thread.length === 0)) outcomes.add(pack(state));
    for (const [index, thread] of left.entries()) {
      if (thread.length === 0) continue;
      const { register, value } = thread[0];
      const next = new Map(state);
      if (register !== undefined) next.set(register, state.get(last) ?? 0);
      if (value !== undefined) next.set(last, value);
      explore(left.with(index, thread.slice(1)), next);
    }
  };
  explore(threads, new Map());
  const registers = threads.flat().flatMap(({ register }) => register ?? []);
  return { mask: maskOf([...registers, last]), outcomes: [...outcomes], inverted: true };
}
