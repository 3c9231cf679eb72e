/** Reads back an uncompressed little-endian float32 GeoTIFF. */
export function readTiff(file: Uint8Array) {
  const { buffer } = new Uint8Array(file);
  const view = new DataView(buffer);
  if (view.getUint32(0) !== 0x49492a00) throw new Error('This is no little-endian TIFF.');
  const directory = view.getUint32(4, true);
  const types = { 2: Uint8Array, 3: Uint16Array, 4: Uint32Array, 12: Float64Array };
  const tags = new Map<number, number[]>();
  for (let entry = 0; entry < view.getUint16(directory, true); entry++) {
    const at = directory + 2 + 12 * entry;
    const [Type, count] = [types[view.getUint16(at + 2, true) as 2], view.getUint32(at + 4, true)];
    const start = count * Type.BYTES_PER_ELEMENT > 4 ? view.getUint32(at + 8, true) : at + 8;
    const values = new Type(buffer.slice(start, start + count * Type.BYTES_PER_ELEMENT));
    tags.set(view.getUint16(at, true), [...values]);
  }
  const text = (tag: number) => String.fromCharCode(...tags.get(tag)!);

  const keys: Record<number, number | string> = {};
  const list = tags.get(34735) ?? [];
  for (let key = 1; key <= list[3]; key++) {
    const [id, tag, count, value] = list.slice(4 * key);
    keys[id] = tag === 34737 ? text(tag).slice(value, value + count) : (tags.get(tag)?.[value] ?? value);
  }
  const pixels = tags
    .get(273)!
    .flatMap((start, strip) => [...new Float32Array(buffer, start, tags.get(279)![strip] / 4)]);

  const [scale, tie] = [tags.get(33550)!, tags.get(33922)!];
  const m = tags.get(34264) ?? [scale[0], 0, 0, tie[3], 0, -scale[1], 0, tie[4]];
  /** The x and y of a pixel's centre. */
  function centreOf(pixel: number) {
    const [width] = tags.get(256)!;
    const [column, row] = [(pixel % width) + 0.5, Math.floor(pixel / width) + 0.5];
    return [m[0] * column + m[1] * row + m[3], m[4] * column + m[5] * row + m[7]];
  }
  return { tags, text, keys, pixels, centreOf };
}
