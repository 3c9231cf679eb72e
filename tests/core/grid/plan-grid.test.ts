import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { brickGridSize } from '../../../src/core/grid/bricks.ts';
import { checkOptions } from '../../../src/core/job/check-spec.ts';
import { perAxis, volumeOf, type Box } from '../../../src/core/grid/grid.ts';
import { coveredBox, largestResolution, planGrid } from '../../../src/core/grid/plan-grid.ts';

const triple = (min: number, max: number) =>
  fc.array(fc.double({ min, max, noNaN: true }), { minLength: 3, maxLength: 3 });
const boxes = fc.tuple(triple(-7e6, 7e6), triple(0.5, 300)).map(([min, sides]): Box => ({
  min: perAxis((axis) => min[axis]),
  max: perAxis((axis) => min[axis] + sides[axis]),
}));
const RUNS = { seed: 1, numRuns: 200 };

describe('planGrid', () => {
  it('covers the box with the asked resolution and less than a voxel to spare', () => {
    fc.assert(
      fc.property(boxes, fc.integer({ min: 2, max: 3000 }), (box, resolution) => {
        const { size, origin, spacing } = planGrid(box, { resolution });
        const spare = perAxis((axis) => size[axis] - 1 - (box.max[axis] - origin[axis]) / spacing[axis]);
        return Math.max(...size) === resolution && spare.every((voxels) => voxels > -1e-5 && voxels < 1);
      }),
      RUNS,
    );
  });

  it('puts nodes on whole multiples of the voxel size', () => {
    const grid = planGrid({ min: [412305.27, -0.31, 0.3], max: [412306.01, 0.3, 0.3] }, { voxelSize: 0.1 });
    expect(grid.size).toEqual([10, 8, 1]);
    expect(grid.origin).toEqual([4123052 * 0.1, -4 * 0.1, 3 * 0.1]);
  });

  it('pads by a tenth of the longest side, by the band, or not at all with bounds', () => {
    const cloud: Box = { min: [0, 0, 0], max: [10, 2, 0] };
    expect(coveredBox(cloud, {})).toEqual({ min: [-1, -1, -1], max: [11, 3, 1] });
    expect(coveredBox(cloud, { band: 3 }).min).toEqual([-3, -3, -3]);
    expect(coveredBox(cloud, { band: 3, bounds: cloud })).toEqual(cloud);
  });

  it('finds the resolution that just fits', () => {
    const bricksAt = (box: Box, resolution: number) =>
      volumeOf(brickGridSize(planGrid(box, { resolution }).size));
    fc.assert(
      fc.property(boxes, fc.integer({ min: 1, max: 5000 }), (box, most) => {
        const largest = largestResolution(box, most);
        return bricksAt(box, largest) <= most && bricksAt(box, largest + 1) > most;
      }),
      RUNS,
    );
  });
});

describe('checkOptions', () => {
  it.each([
    [{ resolution: 1 }, '`resolution`'],
    [{ resolution: 64.5 }, '`resolution`'],
    [{ resolution: '64' }, '`resolution`'],
    [{ resolution: 64, voxelSize: 1 }, 'not both'],
    [{ voxelSize: 0 }, '`voxelSize`'],
    [{ radius: NaN }, '`radius`'],
    [{ padding: -1 }, '`padding`'],
    [{ bounds: { min: [0, 0, 0], max: [1, -1, 1] } }, '`bounds.max`'],
    [{ bounds: { min: [0, 0], max: [1, 1, 1] } }, '`bounds.min`'],
    [{ update: 'fast' }, "'godunov'"],
    [{ voxelsize: 1 }, 'no option "voxelsize"'],
    [{ kind: 'constructor' }, '`kind`'],
  ])('refuses %j', (options, words) => {
    const refusal = expect.objectContaining({
      code: 'invalid-argument',
      message: expect.stringContaining(words),
    });
    expect(() => checkOptions({ kind: 'distance', ...options })).toThrow(refusal);
  });
});
