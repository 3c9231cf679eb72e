// The first-order upwind scheme for the eikonal equation, in four lanes and without branches.

/** Solves the sum over axes of max(t - upwind, 0)² = step² for t. */
// @inline
export function solveEven(x: v128, y: v128, z: v128, step: v128, one: v128): v128 {
  const low = f32x4.pmin(x, y);
  const high = f32x4.pmax(x, y);
  const lowest = f32x4.pmin(low, z);
  const b = f32x4.sub(f32x4.pmax(low, f32x4.pmin(high, z)), lowest);
  const c = f32x4.sub(f32x4.pmax(high, z), lowest);
  const squared = f32x4.mul(step, step);
  const apart = f32x4.sub(c, b);
  const third = f32x4.add(f32x4.mul(c, c), f32x4.mul(apart, apart));
  // An axis takes part when it lies below the solution for the axes before it.
  const usesB = f32x4.lt(b, step);
  const usesC = f32x4.lt(third, squared);
  const usedB = v128.and(b, usesB);
  const axes = f32x4.add(f32x4.add(one, v128.and(one, usesB)), v128.and(one, usesC));
  const spread = f32x4.add(f32x4.mul(usedB, usedB), v128.and(third, usesC));
  const root = f32x4.sqrt(f32x4.sub(f32x4.mul(axes, squared), spread));
  return f32x4.add(lowest, f32x4.div(f32x4.add(f32x4.add(usedB, v128.and(c, usesC)), root), axes));
}

/** The weight of an axis if it takes part, which it does when the other two alone would give a later time. */
// @inline
function usedWeight(
  weight: v128,
  overA: v128,
  weightA: v128,
  overB: v128,
  weightB: v128,
  squared: v128,
): v128 {
  const a = f32x4.pmax(overA, f32x4.splat(0));
  const b = f32x4.pmax(overB, f32x4.splat(0));
  const sum = f32x4.add(f32x4.mul(weightA, f32x4.mul(a, a)), f32x4.mul(weightB, f32x4.mul(b, b)));
  return v128.and(weight, f32x4.lt(sum, squared));
}

/** The same with a weight on each axis's term, for uneven spacing. */
// @inline
export function solveWeighted(x: v128, y: v128, z: v128, step: v128, wx: v128, wy: v128, wz: v128): v128 {
  const squared = f32x4.mul(step, step);
  const xy = f32x4.sub(x, y);
  const yz = f32x4.sub(y, z);
  const zx = f32x4.sub(z, x);
  const ux = usedWeight(wx, xy, wy, f32x4.neg(zx), wz, squared);
  const uy = usedWeight(wy, yz, wz, f32x4.neg(xy), wx, squared);
  const uz = usedWeight(wz, zx, wx, f32x4.neg(yz), wy, squared);
  const total = f32x4.add(f32x4.add(ux, uy), uz);
  const spread = f32x4.add(
    f32x4.add(
      f32x4.mul(f32x4.mul(ux, uy), f32x4.mul(xy, xy)),
      f32x4.mul(f32x4.mul(uy, uz), f32x4.mul(yz, yz)),
    ),
    f32x4.mul(f32x4.mul(uz, ux), f32x4.mul(zx, zx)),
  );
  const lowest = f32x4.pmin(f32x4.pmin(x, y), z);
  const mean = f32x4.add(
    f32x4.add(f32x4.mul(ux, f32x4.sub(x, lowest)), f32x4.mul(uy, f32x4.sub(y, lowest))),
    f32x4.mul(uz, f32x4.sub(z, lowest)),
  );
  const root = f32x4.sqrt(f32x4.pmax(f32x4.sub(f32x4.mul(total, squared), spread), f32x4.splat(0)));
  return f32x4.add(lowest, f32x4.div(f32x4.add(mean, root), total));
}
