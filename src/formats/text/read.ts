import type { ByteSource } from '../../core/cloud.ts';
import {
  unknownFormat,
  type PackedChunk,
  type PointReader,
  type ReadOptions,
} from '../points/point-reader.ts';
import { spareCopy } from '../bytes/byte-reader.ts';
import { detectEncoding, readTextBlocks, type TextBlock } from './blocks.ts';
import { findTextLayout } from './layout.ts';
import { sampleText } from './sample.ts';
import { tableTally, type TableBlock } from './table.ts';

const HEAD_BYTES = 4096;

/** The dialects have no signature, so the name may choose between these. */
const FORMAT_BY_EXTENSION = new Map(
  Object.entries({ xyz: 'xyz', csv: 'csv', tsv: 'csv', txt: 'txt', asc: 'txt', pts: 'pts' }),
);

/** Opens a table of points as text: XYZ, CSV, TXT or PTS. */
export async function openText(source: ByteSource, options: ReadOptions): Promise<PointReader> {
  const head = await source.read(0, HEAD_BYTES);
  const encoding = detectEncoding(head);
  // eslint-disable-next-line no-control-regex -- text has none of these
  const control = /[\x00-\x08]/.exec(new TextDecoder(encoding.label).decode(head));
  if (control) {
    const line = control.input.slice(0, control.index).split(/\r\n?|\n/).length;
    throw unknownFormat(
      'it is neither text in UTF-8 or UTF-16 nor a known binary format ' +
        `(read as text, line ${line} has a control character, code ${control[0].charCodeAt(0)})`,
    );
  }
  const blocks = (): AsyncGenerator<TextBlock, void> => readTextBlocks(source, encoding, 'line');
  const first = await blocks().next();
  const layout = findTextLayout(sampleText(first.value?.bytes ?? new Uint8Array(0)), options.columns);
  const extension = source.name.slice(source.name.lastIndexOf('.') + 1).toLowerCase();
  return {
    format: FORMAT_BY_EXTENSION.get(extension) ?? (layout.delimiter === ' ' ? 'xyz' : 'csv'),
    describe: () => ({ unit: layout.unit, heightUnit: layout.heightUnit, geographic: layout.geographic }),
    tally: tableTally(layout),
    async *read(): AsyncGenerator<PackedChunk> {
      let isFirst = true;
      for await (const { bytes, progress } of blocks()) {
        yield {
          encoding: 'table',
          settings: { layout, isFirst } satisfies TableBlock,
          load: async () => spareCopy(bytes),
          progress,
        };
        isFirst = false;
      }
    },
  };
}
