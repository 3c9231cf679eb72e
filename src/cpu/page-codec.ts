import { checksumOf, type CheckedBytes } from '../core/checksum.ts';
import { pageIn, type FieldPage } from '../core/field/field.ts';
import type { OpenPageCodec } from '../core/field/page-codec.ts';
import { LINK_WORDS, PAGE_BRICKS, PAGE_NODES, SITE_WORDS } from '../core/grid/bricks.ts';
import { spareBuffer, takeBuffer } from '../core/spare-buffers.ts';
import { ONE_THREAD, type Task, type Threads } from '../core/threads.ts';
import { SCRATCH_BYTES } from './kernels/constants.ts';
import { allocate } from './kernels/heap.ts';
import type { Kernels, PageArrays } from './kernels/kernels.ts';
import { packedRoom } from '../core/packed-rows.ts';

/** Each helper needs its own copy of the sites. With more than this many, pages are encoded where they are. */
const MAX_SHARED_SITES = 2 ** 21;

/** The most that a page takes: its kinds, every source listed, and its rows. */
export const MAX_PAGE_BYTES = PAGE_NODES / 4 + 4 + 4 * PAGE_NODES + packedRoom(PAGE_NODES) + 16;

/** What a field's values are guessed from. */
interface Basis {
  sites?: Uint32Array;
}

/** Lends the kernels and the arrays for one page. The sites are still there from the last page, as a rule. */
function withPage<T>(basis: Basis, links: Uint32Array, use: (page: PageArrays, kernels: Kernels) => T): T {
  const { sites } = basis;
  const plan = {
    scratch: [Uint8Array, SCRATCH_BYTES],
    links: [Uint32Array, PAGE_BRICKS * LINK_WORDS],
    values: [Float32Array, PAGE_NODES],
    sources: [Int32Array, PAGE_NODES],
    bytes: [Uint8Array, MAX_PAGE_BYTES],
    sites: [Float32Array, sites?.length ?? 0],
  } as const;
  const heap = allocate(plan, { content: sites });
  const { arrays } = heap;
  if (sites && !heap.hasContent) new Uint32Array(arrays.sites.buffer, arrays.sites.byteOffset).set(sites);
  arrays.links.set(links);
  try {
    return use({ ...arrays, sites: sites && arrays.sites }, heap.kernels);
  } finally {
    heap.release();
  }
}

function encodePage(
  { values, sources }: Omit<FieldPage, 'index'>,
  links: Uint32Array,
  basis: Basis,
): CheckedBytes {
  return withPage(basis, links, (page, kernels) => {
    page.values.set(values);
    page.sources.set(sources);
    const bytes = page.bytes.subarray(0, kernels.encodePage(page));
    return { bytes: bytes.slice().buffer, checksum: checksumOf(bytes) };
  });
}

/** Hands the page's buffer back, to be filled again. */
export const encodePageTask: Task<
  { page: ArrayBuffer; links: Uint32Array },
  CheckedBytes & { page: ArrayBuffer },
  Basis
> = {
  name: 'encode-page',
  run: ({ page, links }, basis) => ({ page, ...encodePage(pageIn(page, 0), links, basis) }),
};

/** The codec of the kernels. It encodes on the helpers, when there are any. */
export function pageCodecOn(threads: Threads = ONE_THREAD): OpenPageCodec {
  return (layout, sites) => {
    const basis: Basis = { sites };
    const linksOf = (index: number): Uint32Array =>
      layout.links.subarray(index * PAGE_BRICKS * LINK_WORDS, (index + 1) * PAGE_BRICKS * LINK_WORDS);

    function decode(index: number, bytes: ArrayBuffer, withSources: boolean): Omit<FieldPage, 'index'> {
      return withPage(basis, linksOf(index), (page, kernels) => {
        page.bytes.set(new Uint8Array(bytes));
        kernels.decodePage(page, withSources);
        return {
          values: page.values.slice(),
          sources: new Uint32Array(page.sources.slice(0, withSources ? undefined : 0).buffer),
        };
      });
    }

    return {
      async encode(page) {
        const links = linksOf(page.index);
        if (threads.ready === 0 || (sites?.length ?? 0) > MAX_SHARED_SITES * SITE_WORDS)
          return encodePage(page, links, basis);
        const copy = pageIn(takeBuffer(), page.index);
        copy.values.set(page.values);
        copy.sources.set(page.sources);
        const { page: spare, ...encoded } = await threads.run(
          encodePageTask,
          { page: copy.values.buffer, links: links.slice() },
          { context: basis },
        );
        spareBuffer(spare);
        return encoded;
      },
      // Where the values do not depend on the sources, those are unpacked when first used.
      decode(index, bytes) {
        const page = decode(index, bytes, sites !== undefined);
        return {
          index,
          values: page.values,
          get sources(): Uint32Array<ArrayBuffer> {
            return page.sources.length > 0
              ? page.sources
              : (page.sources = decode(index, bytes, true).sources);
          },
        };
      },
    };
  };
}
