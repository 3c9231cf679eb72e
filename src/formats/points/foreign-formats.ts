/* eslint-disable no-control-regex -- the signatures of binary formats */
import { IsofrontError } from '../../core/errors.ts';
import { unknownFormat } from './point-reader.ts';

const ARCHIVES: [signature: RegExp, kind: string][] = [
  [/^PK\x03\x04/, 'a zip archive inside another archive'],
  [/^[^]{257}ustar[\0 ]/, 'a tar archive'],
  [/^\x1f.\x08/, 'gzipped twice'],
  [/^7z\xbc\xaf/, 'a 7z archive'],
  [/^Rar!\x1a/, 'a RAR archive'],
  [/^BZh\d1AY&SY/, 'packed with bzip2'],
  [/^\xfd7zXZ/, 'packed with xz'],
  [/^\(\xb5\/\xfd/, 'packed with Zstandard'],
];

/** Bytes from 0x80 to 0x9f are matched by `.`, since decoders differ on them. */
const SIGNATURES: [signature: RegExp, kind: string][] = [
  [/^C?N?OFF\s/, 'an OFF mesh'],
  [/^solid\s[^]*facet normal/, 'an STL mesh'],
  [/^glTF/, 'a glTF model (GLB)'],
  [/^(Kaydara FBX|; FBX \d)/, 'an FBX model'],
  [/^DRACO/, 'a Draco model'],
  [/^pnts\x01\0/, 'a tile of 3D Tiles (PNTS)'],
  [/^# vtk /, 'a VTK file'],
  [/^NRRD\d/, 'an NRRD volume'],
  [/^ncols\s/i, 'an Esri ASCII grid, which is a raster'],
  [/^(II[*+]\0|MM\0[*+])/, 'a TIFF or GeoTIFF raster'],
  [/^.PNG\r\n/, 'a PNG image'],
  [/^\xff\xd8\xff/, 'a JPEG image'],
  [/^%PDF-/, 'a PDF document'],
  [/^CCB[\d\0]/, 'a CloudCompare BIN file'],
  [/^#ROSBAG V/, 'a ROS bag'],
  [/^.MCAP0/, 'an MCAP recording'],
  [/^(\xd4\xc3\xb2\xa1|\xa1\xb2\xc3\xd4|\n\r\r\n[^]{4}M<\+\x1a)/, 'a packet capture (PCAP)'],
  [/^.HDF\r\n/, 'an HDF5 file'],
  [/^CDF[\x01\x02\x05]/, 'a NetCDF file'],
  [/^MATLAB \d\.\d MAT/, 'a MATLAB file'],
  [/^PAR1[\0-\x1f]/, 'a Parquet file'],
  [/^SQLite format 3\0/, 'an SQLite database or a GeoPackage'],
  [/^\0\0'\n/, 'an Esri shapefile'],
  [/^AC10\d\d\0/, 'a DWG drawing'],
  [/^\s*(999\s.*\s+)?0\s+SECTION\s/, 'a DXF drawing'],
  [/^ISO-10303-21;/, 'a STEP or IFC model'],
  [/^\s*(\[\s*[{[\d]|\{\s*"|<(\?xml|!doctype|html))/i, 'JSON, XML or a web page'],
];

/** Formats that are told by their extension, once the content has proved to be neither ours nor text. */
const EXTENSIONS = new Map(
  Object.entries({
    rcp: 'an Autodesk ReCap project (RCP)',
    rcs: 'an Autodesk ReCap scan (RCS)',
    fls: 'a FARO scan (FLS)',
    fws: 'a FARO workspace (FWS)',
    zfs: 'a Z+F scan (ZFS)',
    rxp: 'a RIEGL scan (RXP)',
    rdbx: 'a RIEGL database (RDBX)',
    ptg: 'a Leica scan (PTG)',
    lgs: 'a Leica project (LGS)',
    lgsx: 'a Leica project (LGSx)',
    tzf: 'a Trimble scan (TZF)',
    pod: 'a Bentley Pointools file (POD)',
    zlas: 'an Esri zLAS file',
    bpf: 'a Binary Point File (BPF)',
    lvx: 'a Livox recording (LVX)',
    stl: 'an STL mesh',
    xls: 'an Excel workbook',
  }),
);

/** The extension of a file's name in lower case, without its dot. Empty if there is none. */
export function extensionOf(name: string): string {
  return /\.([^./\\]+)$/.exec(name)?.[1].toLowerCase() ?? '';
}

/** Whether a name is that of a scan or a mesh in a format that we do not read. */
export function hasForeignName(name: string): boolean {
  return EXTENSIONS.has(extensionOf(name));
}

/** Refuses, by its name, a format that we know and do not read. `head` has a character for each first byte. */
export function refuseForeign(head: string, name: string): void {
  const archive = ARCHIVES.find(([signature]) => signature.test(head));
  if (archive) {
    const message = `The file is ${archive[1]}. Unpack it, and choose the point cloud inside.`;
    throw new IsofrontError('unsupported-format', message);
  }
  const kind =
    SIGNATURES.find(([signature]) => signature.test(head))?.[1] ??
    (/[\0-\x08]/.test(head) ? EXTENSIONS.get(extensionOf(name)) : undefined);
  if (kind) throw unknownFormat(`it is ${kind}`);
}
