import type { Vec3 } from '../../src/core/grid/grid.ts';
import { lzfBody, npyFile, pcdFile, ptxScan } from '../support/files-arrays.ts';
import { cartesian, e57File, floats, integers } from '../support/files-e57.ts';
import { geoKeysRecord, lasFile, wktRecord } from '../support/files-las.ts';
import { lazFile } from '../support/files-laz.ts';
import { zipFile } from '../support/files-zip.ts';

const points: Vec3[] = [
  [1, 2, 3],
  [4, 5, 6],
  [7, 8, 9],
];
const singles = new Uint8Array(Float32Array.of(1, 1, 1, 1, 2, 3, 4, 5, 6, 7, 8, 9).buffer);
const PCD_FIELDS = 'x:F4 y:F4 _:U1:0 z:F4 rgb:F4';
const ply = (format: string) =>
  `ply\nformat ${format} 1.0\nelement vertex 2\nproperty list uchar int i\n` +
  'property uchar x\nproperty uchar y\nproperty uchar z\nend_header\n';

/** A small valid file for each of our parsers. */
export const SAMPLES: Record<string, Uint8Array> = {
  LAS: lasFile({ points, format: 7, records: [geoKeysRecord({ 3072: 25832 })] }),
  'LAS with WKT': lasFile({
    points,
    format: 6,
    extendedRecords: [wktRecord('PROJCS["a",GEOGCS["b"],UNIT["foot",0.3048]]')],
  }),
  LAZ: lazFile({ points, chunkPoints: 2 }),
  'layered LAZ': lazFile({ points, format: 10, variableChunks: true }),
  'ASCII PLY': Buffer.from(`${ply('ascii')}1 7 1 2 3\n0 4 5 6\n`),
  'binary PLY': Buffer.from(`${ply('binary_big_endian')}\0abc\0def`),
  CSV: Buffer.from('title\n"x";y;z;r;g;b\n1,5;2;3;4;5;6\n7;8;9e1;1;2;3\n'),
  'UTF-16 PTS': Buffer.from('\ufeff2\r\n1.5 2 3 -7 4 5 6\r\n7 8 9 -9 1 2 3\r\n', 'utf16le'),
  'ASCII PCD': pcdFile(PCD_FIELDS, 2, 'ascii', '1 2 3 4.2108e+06\n4 5 6 255\n'),
  'binary PCD': pcdFile(PCD_FIELDS, 3, 'binary', singles),
  'compressed PCD': pcdFile(PCD_FIELDS, 3, 'binary_compressed', lzfBody(singles)),
  PTX: Buffer.from(ptxScan(['1 2 3 0.5', '0 0 0 0.5']) + ptxScan(['4 5 6 0.5 1 2 3'])),
  NPY: npyFile("'<f4'", '4, 3', singles),
  'Fortran NPY': npyFile("'>i8'", '2, 3', singles, true, 2),
  'NPY with colour': npyFile("'<f4'", '2, 6', singles),
  OBJ: Buffer.from('mtllib a\nv 1 2 3\nvn 0 0 1\nv 4 5 6 0.1 0.2 0.3\nf 1 2 1\n'),
  COLMAP: Buffer.from('# ID, X, Y, Z, TRACK[]\n7 1.5 2 3 4 5\n8 4 5 6\nTotal 5.5 7 9\n'),
  E57: e57File([
    {
      records: 3,
      packetBytes: 9,
      columns: [
        ...cartesian(...points),
        ...['Red', 'Green', 'Blue'].map((name) => integers(`color${name}`, [1, 2, 3], 0n, 7n)),
      ],
      xml: '<pose><rotation><w>0.6</w><z>0.8</z></rotation></pose>',
    },
    {
      records: 2,
      columns: [
        integers('sphericalRange', [5, 900], 0n, 1000n, 'scale="0.01"'),
        floats('sphericalAzimuth', [1, 2]),
        floats('sphericalElevation', [0, 1]),
      ],
    },
  ]),
};

/** More, which are not read if they are gzipped without a name. */
export const PLAIN_SAMPLES: Record<string, Uint8Array> = {
  KITTI: new Uint8Array(Float32Array.of(1, 2, 3, 0.5, 4, 5, 6, 0).buffer),
  zip: zipFile({ 'a.txt': '1 2 3\n4 5 6\n', 'a.prj': 'x' }),
  zip64: zipFile({ 'a.xyz': '1 2 3\n' }, { method: 0, zip64: true }),
};
