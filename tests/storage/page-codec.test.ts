import { expect, it } from 'vitest';
import { blankPage } from '../../src/core/field.ts';
import { checksumOf } from '../../src/storage/chunks.ts';
import { decodePage, encodePage } from '../../src/storage/page-codec.ts';
import { seededRandom } from '../support/clouds.ts';
import { differingBits } from '../support/oracles.ts';

it.each([0, 0.2, 1])('keeps every bit of a page in which a share of %d of the sources change', (share) => {
  const random = seededRandom(3);
  const page = blankPage(5);
  for (let node = 1; node < page.values.length; node++) {
    page.values[node] = 100 * random();
    page.sources[node] = random() < share ? 2 ** 32 * random() : page.sources[node - 1];
  }
  const bytes = encodePage(page);
  const decoded = decodePage(5, bytes);
  expect(differingBits(decoded.values, page.values)).toBe(0);
  expect(decoded.sources.every((source, node) => source === page.sources[node])).toBe(true);
  expect(bytes.byteLength / page.values.byteLength).toBeLessThan(1.05 + share);
});

it('has a checksum that any one flipped bit alters', () => {
  const bytes = new Uint8Array(45).map((_, i) => i % 3);
  const sums = new Set([checksumOf(bytes.buffer)]);
  for (let bit = 0; bit < 8 * bytes.length; bit++) {
    sums.add(checksumOf(bytes.map((byte, i) => (i === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte)).buffer));
  }
  expect(sums.size).toBe(8 * bytes.length + 1);
});
