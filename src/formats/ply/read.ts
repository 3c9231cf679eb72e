import type { ByteSource } from '../../core/cloud.ts';
import { readAsciiPly } from './ascii.ts';
import { readBinaryPly } from './binary.ts';
import { plyCutOff, readPlyHeader, type PlyHeader } from './header.ts';
import { checkPointLimit, type PointReader, type Warn } from '../points/point-reader.ts';
import { SCALAR_BYTES } from '../bytes/record-decoder.ts';

/** Opens a PLY file. Its vertices are the points; faces are ignored. */
export async function openPly(source: ByteSource): Promise<PointReader> {
  const header = await readPlyHeader(source);
  checkRoom(header, source.size - header.bodyStart);
  checkPointLimit(header.vertex.count);
  const readBody = header.encoding === 'ascii' ? readAsciiPly : readBinaryPly;
  return {
    format: 'ply',
    read: (warn: Warn) => readBody(source, header, warn),
    isSequential: header.encoding === 'ascii',
    describe: () => ({ unit: header.unit }),
  };
}

/** Refuses at once a body that cannot hold the vertices even if every list is empty and every word a digit. */
function checkRoom({ elements, vertex, encoding }: PlyHeader, bodyBytes: number): void {
  // The last word of a text needs no blank after it.
  let room = bodyBytes + (encoding === 'ascii' ? 1 : 0);
  for (const element of elements.slice(0, elements.indexOf(vertex) + 1)) {
    for (const { type, countType } of element.properties)
      room -= element.count * (encoding === 'ascii' ? 2 : SCALAR_BYTES[countType ?? type]);
    if (room < 0) throw plyCutOff(element);
  }
}
