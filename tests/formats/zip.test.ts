import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { withZipsOpened } from '../../src/cloud/open-input.ts';
import { openCloud } from '../../src/cloud/scan.ts';
import type { ScanStore } from '../../src/core/cloud.ts';
import { bytesSource } from '../../src/formats/bytes/byte-source.ts';
import { geoKeysRecord, lasFile } from '../support/files-las.ts';
import { lazFile } from '../support/files-laz.ts';
import { zipFile } from '../support/files-zip.ts';
import { contentsOf, readBytes, readOptions, refusalOf } from '../support/files.ts';

const TEXT = '1 2 3\n4 5 6\n';
const positions = [1, 2, 3, 4, 5, 6];
const SIDE_FILES = {
  'site/': '',
  '__MACOSX/site/._a.xyz': '\0\x05\x16\x07',
  '.DS_Store': '\0\0\0\x01Bud1',
  'README.txt': '7 8 9\n',
  'notes.txt': 'Scanned on a dry day.\n',
  'a.prj': 'PROJCS["a"]',
  'a.jpg': '\xff\xd8',
};

async function readScans(archive: Uint8Array, store?: ScanStore) {
  const options = { ...readOptions, store };
  const inputs = await withZipsOpened([{ type: 'file', bytes: bytesSource(archive) }], options);
  return contentsOf(await openCloud(inputs, options));
}

test.each<[string, Uint8Array]>([
  ['stored', zipFile({ 'a.xyz': TEXT }, { method: 0 })],
  ['deflated, with a comment', zipFile({ 'a.xyz': TEXT }, { comment: 'tile 4' })],
  ['zip64', zipFile({ 'a.xyz': TEXT }, { zip64: true })],
  ['from another writer', zipSync({ site: { 'a.txt': Buffer.from(TEXT) } })],
  ['gzipped inside', zipFile({ 'a.xyz.gz': gzipSync(TEXT) })],
  ['among side files', zipFile({ ...SIDE_FILES, 'site/a.xyz': TEXT })],
])('one scan, %s', async (_, archive) => {
  expect(await readBytes(archive)).toMatchObject({ positions, warnings: [] });
});

test('several scans are joined, each at its own colour depth, and unpacked into a store once', async () => {
  const archive = zipFile({
    ...SIDE_FILES,
    'a.laz': lazFile({ points: [[1, 2, 3]], format: 2, colors: [[65535, 0, 0]] }),
    'b.csv': 'x,y,z,r,g,b\n4,5,6,0,255,0\n',
  });
  const kept = new Map<number, Uint8Array>();
  const store: ScanStore = {
    loadSurvey: async () => undefined,
    saveSurvey: async () => undefined,
    async unpacked(place, unpack) {
      const pieces = [];
      if (!kept.has(place)) for await (const piece of unpack()) pieces.push(piece);
      kept.set(place, kept.get(place) ?? Buffer.concat(pieces));
      return bytesSource(kept.get(place)!);
    },
  };
  const expected = { format: 'laz+csv', positions, colors: [255, 0, 0, 0, 255, 0], warnings: [] };
  expect(await readScans(archive)).toMatchObject(expected);
  expect(await readScans(archive, store)).toMatchObject(expected);
  expect(kept.size).toBe(2);
});

test('scans in different systems are named, not joined in silence', async () => {
  const tile = (code: number) =>
    lasFile({ points: [[431200, 4412800, 3]], records: [geoKeysRecord({ 3072: code })] });
  const said = await readScans(zipFile({ 'a.las': tile(26915), 'b.las': tile(26916) })).then(
    ({ warnings }) => warnings.join(),
    String,
  );
  expect(said).toMatch(/"a.las".*"b.las"/);
  const { warnings } = await readScans(zipFile({ 'a.xyz': TEXT, 'a.prj': 'A', 'b.xyz': TEXT, 'b.prj': 'B' }));
  expect(warnings).toEqual([expect.stringMatching(/"a.prj", "b.prj".*CRS/)]);
});

test.each([
  ['trajectory.txt', '7 8 9\n'],
  ['list.csv', 'P1,7.5,8.5,9.5\n'],
  ['b.rcs', '\0'],
  ['more.zip', 'PK'],
])('%s beside a scan is left out with a warning', async (name, content) => {
  expect(await readBytes(zipFile({ 'a.xyz': TEXT, [name]: content }))).toMatchObject({
    positions,
    warnings: [expect.stringContaining(name)],
  });
});

const stored = zipFile({ 'a.xyz': TEXT }, { method: 0 });
function claiming(size: number): Buffer {
  const archive = zipFile({ 'a.xyz': TEXT });
  archive.writeUInt32LE(size, archive.indexOf('PK\x01\x02') + 24);
  return archive;
}

test.each<[string, Uint8Array, RegExp]>([
  ['a changed digit', Buffer.from(stored).fill('9', 35, 36), /^corrupt-file.*zip/],
  ['a cut-off archive', stored.subarray(0, -5), /^corrupt-file.*zip/],
  ['a bomb', claiming(4e9), /^input-too-large.*bomb/],
  ['more content than is listed', claiming(6), /^corrupt-file/],
  ['a password', zipFile({ 'a.xyz': TEXT }, { flags: 1 }), /^unsupported-format.*encrypted/],
  ['another method', zipFile({ 'a.xyz': TEXT }, { method: 14 }), /^unsupported-format.*LZMA/],
  ['no scan', zipFile(SIDE_FILES), /^unknown-format.*no scan among.*a.jpg/],
  ['no entry', zipFile({}), /^unknown-format.*nothing in it/],
  ['a workbook', zipFile({ '[Content_Types].xml': '<a/>' }), /^unknown-format.*Excel/],
  ['a table without names', zipFile({ 'a.csv': 'P1,7.5,8.5,9.5\n' }), /^ambiguous-input.*a.csv.*columns/],
])('%s is refused', async (_, archive, refusal) => {
  expect(await refusalOf(archive)).toMatch(refusal);
});
