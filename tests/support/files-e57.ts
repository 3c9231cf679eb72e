/** A field of a scan. `bytes` is its whole byte stream. */
interface E57Column {
  xml: string;
  bytes: Uint8Array;
}

interface E57ScanSpec {
  records: number;
  columns: E57Column[];
  /** More XML inside the scan, such as its pose. */
  xml?: string;
  /** The most bytes of each stream in a packet. */
  packetBytes?: number;
}

const [PAGE, PAYLOAD] = [1024, 1020];
const physical = (offset: number) => offset + 4 * Math.floor(offset / PAYLOAD);

/** A field of doubles. */
export function floats(name: string, values: number[]): E57Column {
  return { xml: `<${name} type="Float"/>`, bytes: new Uint8Array(Float64Array.from(values).buffer) };
}

/** A field of bit-packed integers. `scaling` holds the attributes of a ScaledInteger. */
export function integers(
  name: string,
  values: (number | bigint)[],
  minimum: bigint,
  maximum: bigint,
  scaling = '',
): E57Column {
  let bits = 0n;
  while (1n << bits <= maximum - minimum) bits++;
  const packed = values.reduceRight<bigint>((rest, value) => (rest << bits) | (BigInt(value) - minimum), 0n);
  const length = Math.ceil((values.length * Number(bits)) / 8);
  return {
    xml: `<${name} type="${scaling ? 'Scaled' : ''}Integer" minimum="${minimum}" maximum="${maximum}" ${scaling}/>`,
    bytes: Uint8Array.from({ length }, (_, at) => Number((packed >> BigInt(8 * at)) & 255n)),
  };
}

/** Cartesian fields for these points. */
export function cartesian(...points: number[][]): E57Column[] {
  return [...'XYZ'].map((name, axis) =>
    floats(
      `cartesian${name}`,
      points.map((point) => point[axis]),
    ),
  );
}

/** Writes the checksum of every whole page, in place, bit by bit. */
export function sealPages(file: Buffer): Buffer {
  for (let at = 0; at + PAGE <= file.length; at += PAGE) {
    let crc = -1;
    for (const byte of file.subarray(at, at + PAYLOAD)) {
      crc ^= byte;
      for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0x82f63b78 : 0);
    }
    file.writeInt32BE(~crc, at + PAYLOAD);
  }
  return file;
}

function packets({ columns, packetBytes = 4000 }: E57ScanSpec): Buffer[] {
  const result = [];
  for (let at = 0; columns.some(({ bytes }) => at < bytes.length); at += packetBytes) {
    const parts = columns.map(({ bytes }) => bytes.subarray(at, at + packetBytes));
    const words = Uint16Array.of(1, 0, parts.length, ...parts.map(({ length }) => length));
    const body = Buffer.concat([new Uint8Array(words.buffer), ...parts]);
    const packet = Buffer.concat([body], 4 * Math.ceil(body.length / 4));
    packet.writeUInt16LE(packet.length - 1, 2);
    // An empty packet comes before each, which readers must pass.
    result.push(Buffer.of(2, 0, 3, 0), packet);
  }
  return result;
}

/** An E57 file. `rootXml` goes inside its root element. */
export function e57File(scans: E57ScanSpec[], rootXml = ''): Buffer {
  let content = Buffer.alloc(48);
  let xml = `<?xml version="1.0"?><e57Root type="Structure">${rootXml}<data3D type="Vector">`;
  for (const scan of scans) {
    const section = Buffer.concat([Buffer.alloc(32), ...packets(scan)]);
    section[0] = 1;
    section.writeUInt32LE(section.length, 8);
    section.writeUInt32LE(physical(content.length + 32), 16);
    xml +=
      `<vectorChild type="Structure">${scan.xml ?? ''}<points type="CompressedVector" ` +
      `fileOffset="${physical(content.length)}" recordCount="${scan.records}"><prototype type="Structure">` +
      `${scan.columns.map((column) => column.xml).join('')}</prototype></points></vectorChild>`;
    content = Buffer.concat([content, section]);
  }
  const xmlStart = content.length;
  content = Buffer.concat([content, Buffer.from(`${xml}</data3D></e57Root>`)]);
  const file = Buffer.alloc(PAGE * Math.ceil(content.length / PAYLOAD));
  content.write('ASTM-E57\x01');
  [file.length, physical(xmlStart), content.length - xmlStart, PAGE].forEach((value, i) =>
    content.writeUInt32LE(value, 16 + 8 * i),
  );
  for (let at = 0; at < content.length; at += PAYLOAD) content.copy(file, physical(at), at, at + PAYLOAD);
  return sealPages(file);
}
