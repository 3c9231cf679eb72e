import { expect, test } from 'vitest';
import { readBytes } from '../support/files.ts';

test.each([
  ['GeoTIFF', 'II*\0\x08\0\0\0', ''],
  ['PNG', '\x89PNG\r\n\x1a\n', ''],
  ['CloudCompare', 'CCB2\x30\0\0\0', 'a.bin'],
  ['ROS bag', '#ROSBAG V2.0\n', ''],
  ['PCAP', '\xd4\xc3\xb2\xa1\x02\0', ''],
  ['DXF', '  0\r\nSECTION\r\n  2\r\n', ''],
  ['ASCII grid', 'NCOLS 3\nNROWS 1\n1 2 3\n', ''],
  ['7z', '7z\xbc\xaf\x27\x1c', ''],
  ['ReCap', '\x01\0\0', 'a.RCS'],
  ['STL', '\0'.repeat(84), 'a.stl'],
])('%s is named in its refusal', async (format, head, name) => {
  await expect(readBytes(Buffer.from(head, 'latin1'), name)).rejects.toThrow(format);
});

test('a name does not outweigh the content', async () => {
  expect((await readBytes('1 2 3\n', 'a.fls')).points).toBe(1);
});
