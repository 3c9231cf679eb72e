/** An NPY file with this NumPy type, shape and body. */
export function npyFile(
  descr: string,
  shape: string,
  body: Uint8Array,
  fortran = false,
  version = 1,
): Buffer {
  const text = `{'descr': ${descr}, 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${shape}), }  \n`;
  const length = Buffer.alloc(version === 1 ? 2 : 4);
  length.writeUInt16LE(text.length);
  return Buffer.concat([
    Buffer.from('\x93NUMPY', 'latin1'),
    Buffer.of(version, 0),
    length,
    Buffer.from(text),
    body,
  ]);
}

/** A PCD file. Each field is written as `name:F4` or, with a count, `name:U1:4`. */
export function pcdFile(fields: string, points: number, encoding: string, body: Uint8Array | string): Buffer {
  const parts = fields.split(' ').map((field) => field.split(':'));
  const line = (pick: (part: string[]) => string) => parts.map(pick).join(' ');
  const header =
    `VERSION 0.7\nFIELDS ${line((p) => p[0])}\nSIZE ${line((p) => p[1][1])}\nTYPE ${line((p) => p[1][0])}\n` +
    `COUNT ${line((p) => p[2] ?? '1')}\nWIDTH ${points}\nHEIGHT 1\nVIEWPOINT 9 9 9 1 0 0 0\nPOINTS ${points}\nDATA ${encoding}\n`;
  return Buffer.concat([Buffer.from(header), Buffer.from(body)]);
}

/** The body of a compressed PCD. Its LZF looks for matches at one distance only. */
export function lzfBody(bytes: Uint8Array, distance = 4): Buffer {
  const tokens: number[] = [];
  for (let at = 0; at < bytes.length;) {
    let run = 0;
    while (run < 264 && at + run < bytes.length && bytes[at + run] === bytes[at + run - distance]) run++;
    const [high, low] = [(distance - 1) >> 8, (distance - 1) & 255];
    if (run < 3) tokens.push(0, bytes[at]);
    else if (run < 9) tokens.push(((run - 2) << 5) | high, low);
    else tokens.push(0xe0 | high, run - 9, low);
    at += run < 3 ? 1 : run;
  }
  return Buffer.concat([
    new Uint8Array(Uint32Array.of(tokens.length, bytes.length).buffer),
    Buffer.from(tokens),
  ]);
}

/** One scan of a PTX file, turned a quarter round z and moved by `shift`. */
export function ptxScan(rows: string[], shift = '10 20 30', count = rows.length): string {
  const axes = ['0 1 0', '-1 0 0', '0 0 1'];
  return [count, 1, shift, ...axes, ...axes.map((axis) => `${axis} 0`), `${shift} 1`, ...rows, ''].join('\n');
}
