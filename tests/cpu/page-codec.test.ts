import { describe, expect, it } from 'vitest';
import {
  FAR,
  layOutBricks,
  LINK_WORDS,
  NO_SOURCE,
  PAGE_BRICKS,
  PAGE_NODES,
} from '../../src/core/grid/bricks.ts';
import { blankPage, type FieldPage } from '../../src/core/field/field.ts';
import { cpuEngine } from '../../src/cpu/engine.ts';
import { checksumOf } from '../../src/core/checksum.ts';
import { packedRoom, packRows, unpackRows } from '../../src/core/packed-rows.ts';
import { MAX_PAGE_BYTES, pageCodecOn } from '../../src/cpu/page-codec.ts';
import { plainKernels } from '../../src/cpu/plain/kernels.ts';
import { bumpyShell, seededRandom } from '../support/clouds.ts';
import { differingBits } from '../support/oracles.ts';
import { solve } from '../support/solve.ts';

const layout = layOutBricks([64, 64, 64]);

type Basis = { layout: typeof layout; sites?: Float32Array<ArrayBuffer> };

/** The stored form of a page, by the plain twin, and what the twin reads back from it. */
function byTwin({ index, values, sources }: FieldPage, { layout, sites }: Basis) {
  const page = {
    values: values.slice(),
    sources: new Int32Array(sources),
    links: layout.links.subarray(index * PAGE_BRICKS * LINK_WORDS),
    sites,
    bytes: new Uint8Array(MAX_PAGE_BYTES),
    scratch: new Uint8Array(),
  };
  const bytes = page.bytes.subarray(0, plainKernels.encodePage(page));
  plainKernels.decodePage({ ...page, values: page.values.fill(0), sources: page.sources.fill(0) }, true);
  return { bytes, values: page.values, sources: new Uint32Array(page.sources) };
}

async function roundTrip(page: FieldPage, basis: Basis) {
  const codec = pageCodecOn()(basis.layout, basis.sites && new Uint32Array(basis.sites.buffer));
  const bytes = (await codec.encode(page)).bytes as ArrayBuffer;
  const decoded = codec.decode(page.index, bytes);
  // Another page passes through the codec before the sources are asked for.
  await codec.encode(blankPage(0));
  const twin = byTwin(page, basis);
  expect(Buffer.compare(new Uint8Array(bytes), twin.bytes)).toBe(0);
  for (const { values, sources } of [decoded, twin]) {
    expect(differingBits(values, page.values)).toBe(0);
    expect(sources.every((source, node) => source === page.sources[node])).toBe(true);
  }
  return bytes.byteLength / PAGE_NODES;
}

describe.each(['distances to sites', 'other values'])('a page of %s', (kind) => {
  const random = seededRandom(3);
  const sites = kind === 'other values' ? undefined : new Float32Array(400).map(() => 64 * random());

  it.each([0, 0.2, 1])(
    'keeps every bit of noise in which a share of %d of the sources change',
    async (share) => {
      const page = blankPage(1);
      for (let node = 1; node < PAGE_NODES; node++) {
        page.values[node] = random() < 0.1 ? FAR : 100 * random() ** 8;
        const source = random() < 0.1 ? NO_SOURCE : (sites ? 100 : 2 ** 32) * random();
        page.sources[node] = random() < share ? source : page.sources[node - 1];
      }
      expect(await roundTrip(page, { layout, sites })).toBeLessThan(4.4 + 4 * share);
    },
  );
});

it.each([
  ['nearest-point', 1],
  ['godunov', 4],
] as const)('keeps a field solved by %s in under %d bytes a node', async (update, most) => {
  const { field } = await solve(cpuEngine, bumpyShell(500), { resolution: 64, update });
  const sites = update === 'godunov' ? undefined : new Float32Array((await field.readSites()).buffer);
  expect(await roundTrip(await field.readPage(0), { layout: field.layout, sites })).toBeLessThan(most);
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
  const sums = new Set([checksumOf(bytes)]);
  for (let bit = 0; bit < 8 * bytes.length; bit++) {
    sums.add(checksumOf(bytes.map((byte, i) => (i === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte))));
  }
  expect(sums.size).toBe(8 * bytes.length + 1);
});
