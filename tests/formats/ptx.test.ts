import { expect, test } from 'vitest';
import { ptxScan } from '../support/files-arrays.ts';
import { readBytes, refusalOf } from '../support/files.ts';

const scans = ptxScan(['0 0 0 0.5', '1 2 3 0.5']) + ptxScan(['0 0 0 0.5', '1 0 0 0.5 9 8 7'], '0 6e6 0');

test.each([
  ['plain', scans],
  ['with CRLF and tabs', scans.replaceAll('\n', ' \r\n').replaceAll(' ', '\t')],
  ['with a byte-order mark', `\ufeff${scans}`],
  ['in UTF-16', Buffer.from(`\ufeff${scans}`, 'utf16le')],
])('each scan drops its empty rows, then takes its own matrix: %s', async (_, file) => {
  const positions = [8, 21, 33, 0, 6e6 + 1, 0];
  expect(await readBytes(file)).toMatchObject({ format: 'ptx', positions, meanColor: [9, 8, 7] });
});

test.each([
  ['a missing row', ptxScan(['1 2 3 0'], '0 0 0', 2), /^corrupt-file.*cut off/],
  ['a cut-off row', ptxScan(['1 2 3 0', '1 2 3']), /^corrupt-file.*Line 12/],
  ['a cut-off header', `${scans}2\n2\n`, /^corrupt-file.*cut off/],
  ['a surplus row', ptxScan(['1 2 3 0', '1 2 3 0'], '0 0 0', 1), /^corrupt-file.*header/],
  ['four billion points', ptxScan([], '0 0 0', 4e9), /^corrupt-file/],
  ['nine billion points', ptxScan([], '0 0 0', 9e9), /^input-too-large/],
  ['an endless line', ptxScan(['1 '.repeat(2e6)]), /^input-too-large/],
  ['a transposed matrix', scans.replace('0 1 0 0', '0 1 0 5'), /^corrupt-file.*matrix/],
])('%s is refused', async (_, file, refusal) => {
  expect(await refusalOf(file)).toMatch(refusal);
});
