import { expect, test } from 'vitest';
import { cartesian, e57File, floats, integers } from '../support/files-e57.ts';
import { readBytes, refusalOf } from '../support/files.ts';

const group = (name: string, values: Record<string, number>) =>
  `<${name} type="Structure">${Object.entries(values)
    .map(([key, value]) => `<${key} type="Float">${value || ''}</${key}>`)
    .join('')}</${name}>`;
const near = (values: number[]) => values.map((value) => expect.closeTo(value, 8));
const one = { records: 1, columns: cartesian([1, 2, 3]) };

test('scaled integers of every width are unpacked across packets and pages', async () => {
  for (let bits = 0n; bits <= 64n; bits++) {
    const minimum = bits ? -(1n << (bits - 1n)) : 7n;
    const span = 1n << bits;
    const values = [minimum, minimum + span - 1n, bits ? -1n : 7n];
    for (let i = 1n; i < 30n; i++) values.push(minimum + ((i * 0x9e3779b97f4a7c15n) % span));
    const x = integers('cartesianX', values, minimum, minimum + span - 1n, 'scale="0.25" offset="100"');
    const columns = [x, ...cartesian(...values.map(() => [0, 1, 2])).slice(1)];
    const { positions } = await readBytes(e57File([{ records: values.length, columns, packetBytes: 3 }]));
    expect(positions, `${bits} bits`).toEqual(values.flatMap((value) => [Number(value) / 4 + 100, 1, 2]));
  }
});

test('each scan has its own pose, and poses do not accumulate', async () => {
  const turn = group('rotation', { w: Math.SQRT1_2, x: 0, y: 0, z: Math.SQRT1_2 });
  const cycle = group('rotation', { w: 0.5, x: 0.5, y: 0.5, z: 0.5 });
  const move = group('translation', { x: 5e5, y: 6e6, z: 0 });
  const scans = [turn + move, cycle, move, ''].map((pose) => ({ ...one, xml: `<pose>${pose}</pose>` }));
  const crs = '<coordinateMetadata type="String"><![CDATA[EPSG:25832]]></coordinateMetadata>';
  expect(await readBytes(e57File([...scans, { records: 0, columns: [] }], crs))).toMatchObject({
    positions: near([5e5 - 2, 6e6 + 1, 3, 3, 1, 2, 5e5 + 1, 6e6 + 2, 3, 1, 2, 3]),
    crs: 'EPSG:25832',
    unit: 'metre',
  });
});

test('spherical records are converted, and invalid ones left out', async () => {
  const columns = [
    floats('sphericalRange', [2, 1, 1]),
    floats('sphericalAzimuth', [Math.PI / 2, 0, 0]),
    floats('sphericalElevation', [Math.PI / 6, 0, 0]),
    integers('sphericalInvalidState', [0, 1, 2], 0n, 2n),
  ];
  expect((await readBytes(e57File([{ records: 3, columns }]))).positions).toEqual(near([0, Math.sqrt(3), 1]));
});

test('colour follows its limits, and invalid colour is not counted', async () => {
  const names = ['colorRed', 'colorGreen', 'colorBlue'];
  const limits = names.flatMap((name) => [
    [`${name}Minimum`, 0],
    [`${name}Maximum`, 1000],
  ]);
  const columns = [
    ...cartesian([1, 2, 3], [4, 5, 6]),
    ...names.map((name, i) => integers(name, [200 * (i + 1), 999], 0n, 65535n)),
    integers('isColorInvalid', [0, 1], 0n, 1n),
  ];
  const file = e57File([{ records: 2, columns, xml: group('colorLimits', Object.fromEntries(limits)) }]);
  expect(await readBytes(file)).toMatchObject({ points: 2, meanColor: [51, 102, 153] });
});

const constant = [...'XYZ'].map((axis) => integers(`cartesian${axis}`, [], 1n, 1n));
test.each<[string, Uint8Array, RegExp]>([
  ['a changed byte', e57File([one]).fill(1, 100, 101), /^corrupt-file.*checksum/],
  ['a cut-off file', e57File([one]).subarray(0, 900), /^corrupt-file.*cut off/],
  ['too few records', e57File([{ ...one, records: 2 }, one]), /^corrupt-file.*cut off/],
  ['four billion points', e57File([{ ...one, records: 4e9 }]), /^corrupt-file/],
  ['four billion points of no bits', e57File([{ records: 4e9, columns: constant }]), /^corrupt-file/],
  ['nine billion points', e57File([{ ...one, records: 9e9 }]), /^input-too-large/],
  ['deep XML', e57File([one], '<a>'.repeat(2e4) + '</a>'.repeat(2e4)), /^input-too-large.*nested/],
  ['deep XML in disguise', e57File([one], '<a b="/>">'.repeat(5e4)), /^corrupt-file/],
  ['wide XML', e57File([one], '<a/>'.repeat(500_001)), /^input-too-large.*elements/],
  ['an XML entity', e57File([one], '<a>&bomb;</a>'), /^corrupt-file.*XML/],
  ['no scan', e57File([]), /^empty-input/],
])('%s is refused', async (_, file, refusal) => {
  expect(await refusalOf(file)).toMatch(refusal);
});
