import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { NumberParser } from '../../src/formats/text/number-parser.ts';
import { readBytes, refusalOf } from '../support/files.ts';

const A = '412305.25 6671210.125 14.5';
const B = '412306.75 6671211.375 -2.5';
const positions = `${A} ${B}`.split(' ').map(Number);
const plain = `${A}\n${B}\n`;
const csv = plain.replaceAll(' ', ',');
const european = plain.replaceAll(' ', ';').replaceAll('.', ',');
const eachRow = (text: string, pattern: string) => text.replace(/^.+$/gm, pattern);

describe('text as people save it', () => {
  test.each<[string, string | Uint8Array]>([
    ['plain', plain],
    ['CRLF, and no last line end', `${A}\r\n${B}`],
    ['bare CR', plain.replaceAll('\n', '\r')],
    ['a byte-order mark', `\ufeff${plain}`],
    ['UTF-16', Buffer.from(`\ufeffx,y,z\n${csv}`, 'utf16le')],
    ['big-endian UTF-16 without a mark', Buffer.from(plain, 'utf16le').swap16()],
    ['a code page', Buffer.from(`Rechtswert;Hochwert;Höhe\n${european}`, 'latin1')],
    ['runs of blanks', eachRow(plain.replaceAll(' ', '  \t '), '  $&  ')],
    ['tabs that align', `${A.replaceAll(' ', '\t\t')}\n${B.replaceAll(' ', '\t')}`],
    ['decimal commas between semicolons', european],
    ['decimal commas between tabs', european.replaceAll(';', '\t')],
    ['decimal commas between spaces', european.replaceAll(';', ' ')],
    ['decimal commas in quotes', european.replace(/[^;\n]+/g, '"$&"').replaceAll(';', ',')],
    ['thousands separators', '412.305,25;6.671.210,125;14,5\n412 306,75;6 671 211,375;−2,5'],
    ['a quoted header', `"X","Y","Z"\n${csv}`],
    ['a commented header', `# columns: y x z\n${plain.replace(/^(\S+) (\S+)/gm, '$2 $1')}`],
    ['a title, units and blank rows', `Quay 4, north, 2024\n\nx,y,z\nm,m,m\n,,\n${csv}\n,,\n`],
    ['a title without a header', `Scan of the north quay\n${plain}`],
    ['a title that mentions the axes', `Exported as x y z in metres\n${plain}`],
    ['the hint that Excel writes', `sep=;\n${european}`],
    [
      'survey names in any order',
      `Point,NORTHING,easting,Height,Code\n${csv.replace(/^([^,]+),([^,]+),(.+)/gm, 'P,$2,$1,$3,"a, ""b"""')}`,
    ],
    ['names with units', `X [m] Y [m] Z [m]\n${plain}`],
    ['an unnamed index', `,POINT_X,POINT_Y,POINT_Z\n${eachRow(csv, '7,$&')}`],
    ['an empty cell before the coordinates', `i,j,x,y,z\n${eachRow(csv, '1,,$&')}`],
    ['a count line', `2\n${plain}`],
    ['trailing remarks', `${A} big tree\n${B}\n# done\n\x1a`],
  ])('%s', async (_, file) => {
    expect(await readBytes(file)).toMatchObject({ positions, hasColor: false, warnings: [] });
  });

  test.each<[string, string, number[]]>([
    ['RGB', '1 2 3 10 20 30', [10, 20, 30]],
    ['intensity, then RGB', '1 2 3 99 10 20 30', [10, 20, 30]],
    ['RGB, then opacity', '1 2 3 10 20 30 255', [10, 20, 30]],
    ['normals, then RGB', '1 2 3 0.6 0.8 0.0 10 20 30', [10, 20, 30]],
    ['normals', '1 2 3 0 0 1', []],
    ['fractions', '1 2 3 1.0 0.2 0.4', [255, 51, 102]],
    ['named 16-bit colour', 'blue,green,red,x,y,z\n0,25700,65535,1,2,3', [255, 100, 0]],
    ['other named columns', 'x,y,z,a,b,c\n1,2,3,10,20,30', []],
  ])('columns after z: %s', async (_, file, colors) => {
    expect(await readBytes(file)).toMatchObject({ positions: [1, 2, 3], colors });
  });

  test.each([
    ['an empty cell', `x,y,z,i\n1,,3,4\n${eachRow(csv, '$&,0')}`, /line 2, "1,,3,4"/],
    ['an empty cell between tabs', `${eachRow(plain, '$& 0')}1  3 4`.replaceAll(' ', '\t'), /line 3/],
    ['a missing cell between blanks', `1 3 4\n${eachRow(plain, '$& 0')}`, /line 1/],
    ['a second header', `x y z\n${A}\nx y z\n${B}`, /line 3, "x y z"/],
    ['a cut-off last line', `${plain}412307.25 66`, /line 3/],
    ['too few points for the count', `5\n${plain}`, /announces 5 points/],
    ['infinite points', `${plain}inf 0 0\n1 NaN 1\n1 1 1e999`, /3 points with a NaN/],
    ['unknown names between blanks', `a b c\n${plain}`, /first three columns/],
    ['degrees', `lon,lat,alt\n${csv}`, /degrees/],
  ])('%s gives a warning, and no false point', async (_, file, warning) => {
    expect(await readBytes(file)).toMatchObject({ positions, warnings: [expect.stringMatching(warning)] });
  });

  test.each<[string, string | Uint8Array, RegExp]>([
    ['blanks', ' \n\r\n', /^empty-input/],
    ['only a header', 'x,y,z\n', /^empty-input/],
    ['prose', 'Dear all,\nthe scan follows on 1 2 3 May.\n', /^unknown-format/],
    ['a trailing minus', 'x,y,z\n1.5-,2,3\n', /^unknown-format.*Line 2 has "1.5-": write a negative/],
    ['negatives in brackets', '1 2 3\n(1.5) 2 3\n4 (5) 6\n', /^unknown-format.*Line 2 has "\(1.5\)"/],
    ['a NUL byte', '1 2 3\r\n4 5\0 6\r\n', /^unknown-format.*line 2 has a control character, code 0/],
    ['two columns', '1,2\n3,4\n', /^unknown-format/],
    ['OFF', 'OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n', /^unknown-format/],
    ['unknown names', `year,price,count\n${csv}`, /^ambiguous-input.*year,price/],
    ['a name in two words', '# GPS time x y z\n9.5 1 2 3', /^ambiguous-input.*5 names/],
    ['a repeated name', 'x,y,z,z\n1,2,3,4', /^ambiguous-input.*two columns/],
    ['numbered points', '1,5.1,6.1,7.1\n2,5.2,6.2,7.2\n3,5.3,6.3,7.3', /^ambiguous-input.*header/],
    ['named points', 'P1,5.1,6.1,7.1', /^ambiguous-input.*header/],
    ['commas for everything', csv.replaceAll('.', ','), /^ambiguous-input.*decimal marks/],
    [
      'commas for everything, under a header',
      `x,y,z\n${csv.replaceAll('.', ',')}`,
      /^ambiguous-input.*3 names/,
    ],
    ['both decimal marks', '1,234\t2.5\t3', /^ambiguous-input.*points and commas/],
    ['an endless line', '1 '.repeat(2e6), /^input-too-large.*line/],
    ['mostly text', `x y z\n${A}\n${'a b c\n'.repeat(9)}`, /^corrupt-file.*line 3/],
  ])('refuses %s', async (_, file, refusal) => {
    expect(await refusalOf(file)).toMatch(refusal);
  });

  test('the name picks among text formats only, and the header gives the unit', async () => {
    expect(await readBytes(`x (ft),y (ft),z (ft)\n${csv}`, 'scan.las')).toMatchObject({
      format: 'csv',
      unit: 'foot',
    });
    expect((await readBytes(csv, 'SCAN.TXT')).format).toBe('txt');
  });

  test.each(['utf8', 'utf16le'] as const)(
    'lines and their numbers survive block ends in %s',
    async (encoding) => {
      const text = Array.from({ length: 150_000 }, (_, i) => `${i} 1 2\r\n`).join('');
      const cloud = await readBytes(Buffer.from(`${text}end`, encoding));
      expect(cloud.positions.every((value, i) => value === (i % 3 || i / 3))).toBe(true);
      expect(cloud).toMatchObject({ points: 150_000, warnings: [expect.stringMatching(/line 150001/)] });
    },
  );
});

test('numbers parse to the same bits as Number gives', () => {
  const parser = new NumberParser();
  const text = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
    fc.stringMatching(/^[+-]?\d{1,10}\.\d{0,12}([eE][+-]?\d{1,2})?$/),
  );
  const agrees = fc.property(text, (number) => {
    expect(parser.parse(Buffer.from(` ${number}1`), 1, number.length + 1)).toBe(Number(number));
  });
  fc.assert(agrees, { seed: 1, numRuns: 5000 });
});
