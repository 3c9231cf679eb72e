import floatsCode from '../../../wgsl/prefix-scan/floats.wgsl?raw';

export type ScanOperator = 'add' | 'min' | 'max';
export type ScanType = 'u32' | 'i32' | 'f32';

/** An associative operator on words. */
export interface Monoid {
  /** A WGSL expression of the u32 values `left` and `right`. */
  combine: string;
  identity: number;
  /** The first word of an exclusive scan, where that is not the identity. */
  empty?: number;
  /** WGSL that `combine` calls. */
  helpers?: string;
}

function signed(name: 'min' | 'max'): string {
  return `bitcast<u32>(${name}(bitcast<i32>(left), bitcast<i32>(right)))`;
}

const WRAPPING_SUM: Monoid = { combine: 'left + right', identity: 0 };

export const MONOIDS: Record<ScanType, Record<ScanOperator, Monoid>> = {
  u32: {
    add: WRAPPING_SUM,
    min: { combine: 'min(left, right)', identity: 0xffffffff },
    max: { combine: 'max(left, right)', identity: 0 },
  },
  i32: {
    add: WRAPPING_SUM,
    min: { combine: signed('min'), identity: 0x7fffffff },
    max: { combine: signed('max'), identity: 0x80000000 },
  },
  f32: {
    // Only -0 leaves every float as it is, but a sum of nothing is +0.
    add: { combine: 'add_f32(left, right)', identity: 0x80000000, empty: 0, helpers: floatsCode },
    min: { combine: 'min_f32(left, right)', identity: 0x7f800000, helpers: floatsCode },
    max: { combine: 'max_f32(left, right)', identity: 0xff800000, helpers: floatsCode },
  },
};
