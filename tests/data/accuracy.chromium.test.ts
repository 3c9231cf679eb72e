import { describe, expect, it } from 'vitest';
import { blobSource } from '../../src/formats/bytes/byte-source.ts';
import { openCloud } from '../../src/cloud/scan.ts';
import { defaultWasmUrl } from '../../src/client/spawn.ts';
import {
  fastMarch,
  nearestDistance,
  nearestPointErrors,
  nodePosition,
  relativeError,
} from '../support/oracles.ts';
import { openService } from '../support/service.ts';

async function load(name: string) {
  const file = await (await fetch(`/data/${name}`)).blob();
  const loadLazWasm = async () => (await fetch(defaultWasmUrl())).arrayBuffer();
  const cloud = await openCloud({ type: 'file', bytes: blobSource(file) }, { loadLazWasm });
  const positions = new Float64Array(3 * cloud.info.points);
  let filled = 0;
  for await (const batch of cloud.batches()) {
    positions.set(batch.positions, filled);
    filled += batch.positions.length;
  }
  return { file, positions };
}

describe.each(['webgpu', 'cpu'] as const)('on %s', (engine) => {
  it.each(['demo-lion-takanawa.copc.laz', 'demo-brighton-beach.laz'])(
    '%s is within the stated errors',
    async (name) => {
      const { file, positions } = await load(name);
      const field = await (
        await (await openService({ engine })).submit({ kind: 'distance', points: file, resolution: 128 })
      ).result();
      const errors = nearestPointErrors(field.grid, await field.values(), positions, 37);
      expect(errors.mean).toBeLessThanOrEqual(0.005);
      expect(errors.p99).toBeLessThanOrEqual(0.1);
      expect(errors.max).toBeLessThanOrEqual(0.35);
    },
  );

  it('godunov on the lion agrees with fast marching', async () => {
    const { file, positions } = await load('demo-lion-takanawa.copc.laz');
    const job = await (
      await openService({ engine })
    ).submit({ kind: 'distance', points: file, resolution: 80, update: 'godunov' });
    const field = await job.result();
    const values = await field.values();
    const [nearest, floor] = [nearestDistance(positions), 2 * field.grid.spacing[0]];
    // Only nodes near the points can be seeds. Were one missed here, the oracle would differ there.
    const seeds = Float64Array.from(values, (value, node) =>
      value < 2 * floor ? nearest(...nodePosition(field.grid, node)) : Infinity,
    );
    const expected = fastMarch(
      field.grid,
      seeds.map((distance) => (distance < floor ? distance : Infinity)),
      { floor },
    );
    expect(relativeError(values, expected)).toBeLessThanOrEqual(1e-4);
  });
});
