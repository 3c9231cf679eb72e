import { IsofrontError } from '../../core/errors.ts';
import type { ViewMarks, ViewOptions, ViewSlice } from '../../core/view/view.ts';

/** The most places in all of a view's marks. */
const MAX_MARKS = 100_000;

type Rule = [expected: string, holds: (value: unknown) => boolean];

const FLAG: Rule = ['true or false', (value) => typeof value === 'boolean'];
const RULES: Record<keyof ViewOptions, Rule> = {
  points: FLAG,
  surface: FLAG,
  activeBricks: FLAG,
  offset: [`a finite number or 'auto'`, isNumberOrAuto],
  clearance: ['a finite number or null', (value) => value === null || Number.isFinite(value)],
  quality: [`'fast' or 'high'`, (value) => value === 'fast' || value === 'high'],
  color: [`'scan' or 'height'`, (value) => value === 'scan' || value === 'height'],
  up: [`'z' or 'y'`, (value) => value === 'z' || value === 'y'],
  slice: [`null, or { axis: 'x', 'y' or 'z', position: a finite number or 'auto' }`, isSlice],
  marks: [
    `a list of { positions, joined }, with finite x, y and z for at most ${MAX_MARKS} places`,
    areMarks,
  ],
};

function isNumberOrAuto(value: unknown): boolean {
  return value === 'auto' || Number.isFinite(value);
}

function isSlice(value: unknown): boolean {
  if (value === null) return true;
  const { axis, position } = value as ViewSlice;
  return ['x', 'y', 'z'].includes(axis) && isNumberOrAuto(position);
}

function areMarks(value: unknown): boolean {
  let numbers = 0;
  const isMark = (mark: Partial<ViewMarks> | null | undefined): boolean => {
    const { positions, joined = false } = mark ?? {};
    if (typeof positions !== 'object' || positions === null || typeof joined !== 'boolean') return false;
    numbers += positions.length;
    return (
      positions.length % 3 === 0 && numbers <= 3 * MAX_MARKS && Array.from(positions).every(Number.isFinite)
    );
  };
  return Array.isArray(value) && Array.from(value as ViewMarks[]).every(isMark);
}

/** A plain copy of the options that are set. */
export function checkViewOptions(options: ViewOptions): ViewOptions {
  if (typeof options !== 'object' || options === null)
    throw new IsofrontError('invalid-argument', 'set takes an object of options.');
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(RULES, name))
      throw new IsofrontError('invalid-argument', `A view has no option "${name}".`);
    const [expected, holds] = RULES[name as keyof ViewOptions];
    if (value !== undefined && !holds(value))
      throw new IsofrontError('invalid-argument', `${name} must be ${expected}.`);
  }
  const slice = options.slice && { axis: options.slice.axis, position: options.slice.position };
  const marks = options.marks?.map(({ positions, joined }) => ({
    positions: Float64Array.from(positions),
    joined,
  }));
  return Object.fromEntries(
    Object.entries({ ...options, slice, marks }).filter(([, value]) => value !== undefined),
  );
}
