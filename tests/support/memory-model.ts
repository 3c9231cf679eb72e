import { slotOf, type Condition, type Program } from '../../src/gpu/litmus/program.ts';

/** Coherence alone, coherence with release/acquire fences, or sequential consistency. */
type Model = 'coherence' | 'fences' | 'sequential';

interface MemoryEvent {
  thread: number;
  step: number;
  location: string;
  register?: number;
  value?: number;
}

type Edge = [MemoryEvent, MemoryEvent];

function orders<T>(items: T[]): T[][] {
  if (items.length === 0) return [[]];
  return items.flatMap((item, at) => orders(items.toSpliced(at, 1)).map((rest) => [item, ...rest]));
}

function product<T>(choices: T[][]): T[][] {
  return choices.reduce<T[][]>(
    (rows, options) => rows.flatMap((row) => options.map((o) => [...row, o])),
    [[]],
  );
}

function acyclic(edges: Edge[]): boolean {
  const rest = edges.filter(([from]) => edges.some(([, to]) => to === from));
  return rest.length === 0 || (rest.length < edges.length && acyclic(rest));
}

/**
 * Every outcome that a model allows, after section 2.1 of MC Mutants: tries each coherence order and each choice
 * of the write that a read sees, and keeps the executions whose happens-before relation has no cycle.
 */
export function allowedOutcomes({ threads, aliased }: Program, model: Model): Condition[] {
  const events: MemoryEvent[] = threads.flatMap((steps, thread) =>
    steps.flatMap((access, step) =>
      access === 'fence' ? [] : { ...access, thread, step, location: aliased ? 'x' : access.location },
    ),
  );
  const pairs = events.flatMap((from) => events.map((to): Edge => [from, to]));
  const inOrder = pairs.filter(([from, to]) => from.thread === to.thread && from.step < to.step);
  const fenced = inOrder.filter(([from, to]) =>
    threads[from.thread].slice(from.step, to.step).includes('fence'),
  );
  const kept = inOrder.filter(([from, to]) => model === 'sequential' || from.location === to.location);
  const writesTo = (name: string) => events.filter((e) => e.location === name && e.value !== undefined);
  const reads = events.filter(({ register }) => register !== undefined);
  const sourceChoices = reads.map((read) => [
    undefined,
    ...writesTo(read.location).filter((w) => w !== read),
  ]);

  const outcomes: Condition[] = [];
  for (const [x, y] of product([orders(writesTo('x')), orders(writesTo('y'))])) {
    for (const sources of product(sourceChoices)) {
      const edges = [...kept];
      for (const order of [x, y]) edges.push(...order.slice(1).map((write, at): Edge => [order[at], write]));
      for (const [at, read] of reads.entries()) {
        const source = sources[at];
        const order = read.location === 'x' ? x : y;
        // From-read edges also make an exchange atomic: a write between its halves closes a cycle.
        const later = order.slice(source ? order.indexOf(source) + 1 : 0).filter((write) => write !== read);
        edges.push(...later.map((write): Edge => [read, write]));
        if (!source) continue;
        edges.push([source, read]);
        if (model !== 'fences' || source.thread === read.thread) continue;
        for (const [before] of fenced.filter(([, to]) => to === source)) {
          for (const [, after] of fenced.filter(([from]) => from === read)) edges.push([before, after]);
        }
      }
      if (!acyclic(edges)) continue;
      outcomes.push(
        new Map([
          ...reads.map(({ register }, at): [number, number] => [register!, sources[at]?.value ?? 0]),
          [slotOf('x'), x.at(-1)?.value ?? 0],
          [slotOf('y'), (aliased ? x : y).at(-1)?.value ?? 0],
        ]),
      );
    }
  }
  return outcomes;
}

/** Whether a model lets a program end in a state that meets the condition. */
export function allows(program: Program, condition: Condition, model: Model): boolean {
  return allowedOutcomes(program, model).some((outcome) =>
    [...condition].every(([slot, value]) => outcome.get(slot) === value),
  );
}
