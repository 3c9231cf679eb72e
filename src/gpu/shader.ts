import bricksCode from '../../wgsl/bricks.wgsl?raw';
import * as bricks from '../core/grid/bricks.ts';

/** Declares host constants in WGSL, so that each is defined once. */
export function wgslConstants(type: 'u32' | 'i32' | 'f32', constants: Record<string, number>): string {
  return Object.entries(constants)
    .map(([name, value]) => `const ${name}: ${type} = ${type === 'f32' ? value.toExponential() : value};\n`)
    .join('');
}

const { BRICK_EDGE, BRICK_NODES, PAGE_BRICKS, VOID_SLOT, NO_SOURCE, LINK_WORDS, LINK_POSITION, FAR } = bricks;

/** The start of every shader that addresses a field. */
export const BRICKS_WGSL: string =
  wgslConstants('u32', {
    BRICK_EDGE,
    BRICK_NODES,
    PAGE_BRICKS,
    VOID_SLOT,
    NO_SOURCE,
    LINK_WORDS,
    LINK_POSITION,
  }) +
  wgslConstants('f32', { FAR }) +
  bricksCode;
