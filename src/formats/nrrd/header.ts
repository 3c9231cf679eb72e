import type { ByteSource } from '../../core/cloud.ts';
import { IsofrontError } from '../../core/errors.ts';
import { areAtRightAngles, perAxis, type Grid, type Vec3 } from '../../core/grid/grid.ts';
import { latin1 } from '../bytes/byte-reader.ts';
import { corrupt, quoted } from '../points/point-reader.ts';
import type { ScalarType } from '../bytes/record-decoder.ts';

/* The format is defined at https://teem.sourceforge.net/nrrd/format.html. */

const MAX_HEADER_BYTES = 2 ** 20;

const TYPES: [RegExp, ScalarType][] = [
  [/^(signed char|int8(_t)?)$/, 'i8'],
  [/^(uchar|unsigned char|uint8(_t)?)$/, 'u8'],
  [/^((signed )?short( int)?|int16(_t)?)$/, 'i16'],
  [/^(ushort|unsigned short( int)?|uint16(_t)?)$/, 'u16'],
  [/^((signed )?int|int32(_t)?)$/, 'i32'],
  [/^(uint|unsigned int|uint32(_t)?)$/, 'u32'],
  [/^(longlong|(signed )?long long( int)?|int64(_t)?)$/, 'i64'],
  [/^(ulonglong|unsigned long long( int)?|uint64(_t)?)$/, 'u64'],
  [/^float$/, 'f32'],
  [/^double$/, 'f64'],
];

/** The spaces of three dimensions. */
const SPACES =
  /^(ras|las|lps|(right|left)-(anterior|posterior)-superior|scanner-xyz|3d-(right|left)-handed)$/i;

interface NrrdHeader {
  /** Fields by their names in lower case without spaces, such as `byteskip`. */
  fields: Map<string, string>;
  /** The key/value pairs. */
  keys: Map<string, string>;
  bodyStart: number;
}

export function unsupportedNrrd(what: string, remedy: string): IsofrontError {
  return new IsofrontError('unsupported-format', `${what} is not supported. ${remedy}.`);
}

export async function readNrrdHeader(source: ByteSource): Promise<NrrdHeader> {
  const text = latin1(await source.read(0, MAX_HEADER_BYTES));
  const end = /\r?\n\r?\n/.exec(text);
  const [fields, keys] = [new Map<string, string>(), new Map<string, string>()];
  for (const line of text.slice(0, end?.index).split(/\r?\n/).slice(1)) {
    const colon = line.search(/:[= ]/);
    if (line.startsWith('#') || colon < 0) continue;
    const [name, value] = [line.slice(0, colon), line.slice(colon + 2)];
    if (line[colon + 1] === '=')
      keys.set(
        name,
        value.replace(/\\([n\\])/g, (_, escaped: string) => (escaped === 'n' ? '\n' : '\\')),
      );
    else fields.set(name.toLowerCase().replaceAll(' ', ''), value.trim());
  }
  if (fields.has('datafile'))
    throw unsupportedNrrd(
      'A NRRD header whose data is in another file',
      'Join them with "unu save -f nrrd -o volume.nrrd"',
    );
  if (!end) throw corrupt('The NRRD header has no end within 1 MiB');
  return { fields, keys, bodyStart: end.index + end[0].length };
}

export function nrrdType({ fields }: NrrdHeader): ScalarType {
  const name = fields.get('type') ?? '';
  const found = TYPES.find(([pattern]) => pattern.test(name.toLowerCase()));
  if (!found) throw unsupportedNrrd(`The NRRD type ${quoted(name)}`, 'Save the volume as float');
  return found[1];
}

/** The named space, and the unit if every axis has the same. */
export function nrrdFrame({ fields, keys }: NrrdHeader): { space?: string; crs?: string; unit?: string } {
  const space = SPACES.exec(fields.get('space') ?? '')?.[0];
  const units = new Set(
    [...(fields.get('spaceunits') ?? fields.get('units') ?? '').matchAll(/"([^"]+)"/g)].map(
      ([, unit]) => unit,
    ),
  );
  if (units.size > 1)
    throw unsupportedNrrd('A NRRD whose axes have different units', 'Give their spacings in one unit');
  const [crs, unit] = [keys.get('crs'), keys.get('unit') ?? [...units][0]];
  return { ...(space && { space }), ...(crs && { crs }), ...(unit && { unit }) };
}

function vectorOf(text: string): Vec3 {
  const parts = text.replace(/[()]/g, '').split(',');
  const numbers = parts.map((part) => (part.trim() ? Number(part) : NaN));
  if (parts.length < 2 || parts.length > 3 || !numbers.every(Number.isFinite))
    throw corrupt(`The NRRD header has the vector ${quoted(text)}, which is not one of two or three numbers`);
  return perAxis((axis) => numbers[axis] ?? 0);
}

function cross([a, b, c]: Vec3, [x, y, z]: Vec3): Vec3 {
  return [b * z - c * y, c * x - a * z, a * y - b * x];
}

/** The spacing, and the axes too unless they are x, y and z. A plane gets a third axis as long as its shortest. */
function orient(steps: Vec3[]): Pick<Grid, 'spacing' | 'axes'> {
  const lengths = steps.map((step) => Math.hypot(...step));
  const units = steps.map((step, i) => perAxis((axis) => step[axis] / lengths[i]));
  if (steps.length === 2) {
    const normal = cross(units[0], units[1]);
    units.push(normal[2] < 0 ? perAxis((axis) => 0 - normal[axis]) : normal);
    lengths.push(Math.min(...lengths));
  }
  if (!areAtRightAngles(units))
    throw unsupportedNrrd(
      'A NRRD whose axes are sheared or have no length',
      'Resample it onto a grid with right angles',
    );
  const isPlain = units.every((unit, i) => unit.every((part, axis) => axis === i || Math.abs(part) < 1e-12));
  if (isPlain) return { spacing: perAxis((axis) => Math.sign(units[axis][axis]) * lengths[axis]) };
  return { spacing: perAxis((axis) => lengths[axis]), axes: [units[0], units[1], units[2]] };
}

export function nrrdGrid({ fields }: NrrdHeader): Grid {
  const words = (name: string): string[] => fields.get(name)?.match(/\([^)]*\)|\S+/g) ?? [];
  const sizes = words('sizes').map(Number);
  if (
    sizes.length !== Number(fields.get('dimension')) ||
    !sizes.every((size) => Number.isSafeInteger(size) && size > 0)
  ) {
    throw corrupt('The NRRD header lacks its dimension or a size for each axis');
  }
  const [directions, kinds] = [words('spacedirections'), words('kinds')];
  const isSpatial = (axis: number): boolean =>
    directions[axis] !== 'none' && /^(domain|space|\?\?\?|none)$/i.test(kinds[axis] ?? 'domain');
  const kept = [...sizes.keys()].filter(
    (axis) => isSpatial(axis) && (sizes.length <= 3 || directions.length > 0 || sizes[axis] > 1),
  );
  if (kept.length < 2 || kept.length > 3 || sizes.some((size, axis) => size > 1 && !kept.includes(axis))) {
    throw unsupportedNrrd(
      `A NRRD of sizes ${sizes.join(' ')} that is not one value at each node of a 2D or 3D grid`,
      'Take one component with "unu slice"',
    );
  }
  const size = perAxis((axis) => sizes[kept[axis]] ?? 1);
  if (directions.length > 0) {
    return {
      size,
      origin: vectorOf(fields.get('spaceorigin') ?? '0,0'),
      ...orient(kept.map((axis) => vectorOf(directions[axis] ?? ''))),
    };
  }

  // The older fields, in which NaN stands for unknown.
  const along = (name: string, axis: number): number => Number(words(name)[kept[axis]]);
  // Teem's `nrrdDefaultCenter`: an axis is cell-centred unless it says otherwise.
  const isCell = (axis: number): boolean =>
    (fields.has('centers') ? words('centers') : words('centerings'))[kept[axis]]?.toLowerCase() !== 'node';
  const spacing = perAxis(
    (axis) =>
      along('spacings', axis) ||
      (along('axismaxs', axis) - along('axismins', axis)) / (size[axis] - Number(!isCell(axis))) ||
      1,
  );
  if (!spacing.every(Number.isFinite)) throw corrupt('The NRRD header gives an axis an infinite spacing');
  if (kept.length === 2) spacing[2] = Math.min(Math.abs(spacing[0]), Math.abs(spacing[1]));
  const first = (axis: number): number => along('axismins', axis) + (isCell(axis) ? spacing[axis] / 2 : 0);
  return { size, spacing, origin: perAxis((axis) => (Number.isFinite(first(axis)) ? first(axis) : 0)) };
}
