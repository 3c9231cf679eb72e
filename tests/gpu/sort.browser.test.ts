import { expect, it } from 'vitest';
import { uploadStorage } from '../../src/gpu/field-buffers.ts';
import { GpuGuard } from '../../src/gpu/guard.ts';
import { createSort } from '../../src/gpu/sort.ts';
import { seededRandom } from '../support/clouds.ts';
import { readBuffer, testDevice } from '../support/gpu.ts';

it.each([true, false])('sorts pairs as a stable sort does (software scan: %s)', async (software) => {
  const device = await testDevice();
  const guard = new GpuGuard(device);
  const sort = await createSort({ device, software });
  const random = seededRandom(4);
  const cases = software
    ? [
        [1, 8],
        [2, 1],
        [512, 32],
        [513, 12],
        [40_000, 32],
      ]
    : [[9000, 12]];
  for (const [count, bits] of cases) {
    const words = new Uint32Array(count).map(() => random() * 2 ** bits);
    const keys = uploadStorage(device, 'keys', words);
    const values = uploadStorage(device, 'values', Uint32Array.from(words.keys()));
    sort(guard, { keys, values, count, bits });
    await guard.check();
    const found = await Promise.all([keys, values].map((buffer) => readBuffer(device, buffer, 4 * count)));
    expect(found.map((bytes) => new Uint32Array(bytes).join())).toEqual([
      words.toSorted().join(),
      [...words.keys()].sort((a, b) => words[a] - words[b]).join(),
    ]);
  }
});
