import { crc32, deflateRawSync } from 'node:zlib';

interface ZipOptions {
  /** 0 stores and 8 deflates. Any other is only written as the method's number. */
  method?: number;
  flags?: number;
  zip64?: boolean;
  comment?: string;
}

/** Little-endian integers, each given as its width in bytes and its value. */
function fields(...pairs: [bytes: 2 | 4 | 8, value: number][]): Buffer {
  return Buffer.concat(
    pairs.map(([bytes, value]) => Buffer.from(BigUint64Array.of(BigInt(value)).buffer, 0, bytes)),
  );
}

/** A zip archive of these files. As from a streaming writer, the local headers have no sizes. */
export function zipFile(
  files: Record<string, string | Uint8Array>,
  { method = 8, flags = 8, zip64 = false, comment = '' }: ZipOptions = {},
): Buffer {
  const [bodies, directory]: Buffer[][] = [[], []];
  const narrow = (value: number): number => (zip64 ? 0xffffffff : value);
  let offset = 0;
  for (const [path, file] of Object.entries(files)) {
    const [name, content] = [Buffer.from(path), Buffer.from(file)];
    const packed = method === 8 ? deflateRawSync(content) : content;
    const lead = fields([2, 45], [2, flags], [2, method], [4, 0]);
    const sizes = fields([4, crc32(content)], [4, narrow(packed.length)], [4, narrow(content.length)]);
    const extra = zip64
      ? fields([2, 1], [2, 24], [8, content.length], [8, packed.length], [8, offset])
      : fields();
    const tail = fields([2, name.length], [2, extra.length], [2, 0], [8, 0], [4, narrow(offset)]);
    directory.push(Buffer.concat([fields([4, 0x02014b50], [2, 45]), lead, sizes, tail, name, extra]));
    const local = fields([4, 0], [8, 0], [2, name.length], [2, 0]);
    bodies.push(Buffer.concat([fields([4, 0x04034b50]), lead, local, name, packed, sizes]));
    offset += bodies.at(-1)!.length;
  }
  const [count, length] = [directory.length, Buffer.concat(directory).length];
  const end64 = [
    fields(
      [4, 0x06064b50],
      [8, 44],
      [2, 45],
      [2, 45],
      [8, 0],
      [8, count],
      [8, count],
      [8, length],
      [8, offset],
    ),
    fields([4, 0x07064b50], [4, 0], [8, offset + length], [4, 1]),
  ];
  const end = fields(
    [4, 0x06054b50],
    [4, 0],
    [2, count],
    [2, count],
    [4, narrow(length)],
    [4, narrow(offset)],
  );
  return Buffer.concat([
    ...bodies,
    ...directory,
    ...(zip64 ? end64 : []),
    end,
    fields([2, comment.length]),
    Buffer.from(comment),
  ]);
}
