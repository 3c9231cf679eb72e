import { describe, expect, it } from 'vitest';
import { FAR, layOutBricks, NO_SOURCE, PAGE_NODES } from '../../src/core/grid/bricks.ts';
import { blankPage, type FieldPage } from '../../src/core/field/field.ts';
import { cpuEngine } from '../../src/cpu/engine.ts';
import { checksumOf } from '../../src/storage/chunks.ts';
import { packedRoom, packRows, unpackRows } from '../../src/storage/packed-rows.ts';
import { decodePage, encodePage, type PageBasis } from '../../src/storage/page-codec.ts';
import { bumpyShell, seededRandom } from '../support/clouds.ts';
import { differingBits } from '../support/oracles.ts';
import { solve } from '../support/solve.ts';

const layout = layOutBricks([64, 64, 64]);

function roundTrip(page: FieldPage, basis: PageBasis) {
  const bytes = encodePage(page, basis);
  const decoded = decodePage(page.index, bytes, basis);
  // Another page passes through the codec before the sources are asked for.
  encodePage(blankPage(0), basis);
  expect(differingBits(decoded.values, page.values)).toBe(0);
  expect(decoded.sources.every((source, node) => source === page.sources[node])).toBe(true);
  return bytes.byteLength / PAGE_NODES;
}

describe.each(['distances to sites', 'other values'])('a page of %s', (kind) => {
  const random = seededRandom(3);
  const sites = kind === 'other values' ? undefined : new Float32Array(400).map(() => 64 * random());

  it.each([0, 0.2, 1])('keeps every bit of noise in which a share of %d of the sources change', (share) => {
    const page = blankPage(1);
    for (let node = 1; node < PAGE_NODES; node++) {
      page.values[node] = random() < 0.1 ? FAR : 100 * random() ** 8;
      const source = random() < 0.1 ? NO_SOURCE : (sites ? 100 : 2 ** 32) * random();
      page.sources[node] = random() < share ? source : page.sources[node - 1];
    }
    expect(roundTrip(page, { layout, sites })).toBeLessThan(4.4 + 4 * share);
  });
});

it.each([
  ['nearest-point', 1],
  ['godunov', 4],
] as const)('keeps a field solved by %s in under %d bytes a node', async (update, most) => {
  const { field } = await solve(cpuEngine, bumpyShell(500), { resolution: 64, update });
  const sites = update === 'godunov' ? undefined : new Float32Array((await field.readSites()).buffer);
  expect(roundTrip(await field.readPage(0), { layout: field.layout, sites })).toBeLessThan(most);
});

it('packs rows of every width, and of both signs', () => {
  const random = seededRandom(5);
  const numbers = Int32Array.from({ length: 8 * 33 }, (_, i) => (2 * random() - 1) * 2 ** ((i >> 3) - 1));
  numbers.set([-(2 ** 31), 2 ** 31 - 1], numbers.length - 2);
  const bytes = new DataView(new ArrayBuffer(3 + packedRoom(numbers.length)));
  const unpacked = new Int32Array(numbers.length);
  const end = packRows(numbers.slice(), bytes, 3);
  expect(unpackRows(unpacked, bytes, 3)).toBe(end);
  expect(unpacked).toEqual(numbers);
});

it('has a checksum that any one flipped bit alters', () => {
  const bytes = new Uint8Array(45).map((_, i) => i % 3);
  const sums = new Set([checksumOf(bytes.buffer)]);
  for (let bit = 0; bit < 8 * bytes.length; bit++) {
    sums.add(checksumOf(bytes.map((byte, i) => (i === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte)).buffer));
  }
  expect(sums.size).toBe(8 * bytes.length + 1);
});
