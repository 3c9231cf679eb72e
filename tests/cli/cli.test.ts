import {
  chmodSync,
  existsSync,
  linkSync,
  lstatSync,
  mkdirSync,
  realpathSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import { version } from '../../package.json';
import { requireBrowser } from '../support/browsers.ts';
import { buildCli, workIn } from '../support/cli.ts';
import { lazFile } from '../support/files-laz.ts';
import { floorWithBeam } from '../support/floor-with-beam.ts';
import { sheet } from '../support/route-scenes.ts';
import { readTiff } from '../support/tiff.ts';

const POINTS = [
  [0, 0, 0],
  [8, 0, 1],
  [0, 6, 3],
];
const textOf = (points: number[][]) => points.map((point) => `${point.join(' ')}\n`).join('');
const SCAN = textOf(POINTS);

let cli: Awaited<ReturnType<typeof buildCli>>;
beforeAll(async () => void (cli = await buildCli()));

/** The largest error of an NPY file, placed by its sidecar, against brute force. */
function largestError(
  work: ReturnType<typeof workIn>,
  name: string,
  finish = (distance: number) => distance,
) {
  const { size, origin, spacing } = JSON.parse(String(work.read(`${name}.json`)));
  const file = work.read(name);
  const values = new Float32Array(new Uint8Array(file.subarray(10 + file.readUint16LE(8))).buffer);
  expect(values).toHaveLength(size[0] * size[1] * size[2]);
  return values.reduce((largest, value, at) => {
    const node = [at % size[0], Math.floor(at / size[0]) % size[1], Math.floor(at / size[0] / size[1])];
    const gaps = POINTS.map((point) =>
      Math.hypot(...point.map((x, axis) => origin[axis] + node[axis] * spacing[axis] - x)),
    );
    return Math.max(largest, Math.abs(value - finish(Math.min(...gaps))));
  }, 0);
}

/** Chromium brings a software Vulkan driver, in its own folder or in the one that Debian's script starts. */
function swiftShader() {
  const folders = [dirname(realpathSync(requireBrowser('chromium'))), '/usr/lib/chromium'];
  const driver = folders.map((folder) => join(folder, 'vk_swiftshader_icd.json')).find(existsSync);
  return { ...process.env, ...(driver && { VK_ICD_FILENAMES: driver }) };
}

test('shows its help and version on standard output', async () => {
  const { run } = workIn(cli.alone, {});
  expect(await run('--version')).toMatchObject({ status: 0, stdout: `${version}\n`, stderr: '' });
  expect((await run('--help')).stdout).toMatch(/inspect[^]*distance[^]*Exit codes/);
  expect((await run('distance -h')).stdout).toContain('--voxel-size LENGTH');
});

test('inspects LAZ with the decoder beside it, when started through a link', async () => {
  const link = workIn(cli.alone, {}).path('isofront');
  symlinkSync(cli.alone, link);
  const { run } = workIn(link, {
    'a.laz': lazFile({
      points: [
        [1, 2, 3],
        [5, 8, 4],
      ],
    }),
  });
  const { status, stdout } = await run('inspect a.laz --json');
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ format: 'laz', points: 2, min: [1, 2, 3], max: [5, 8, 4] });
  expect((await run('inspect a.laz')).stdout).toMatch(/^centroid +3 5 3.5$/m);
});

test('reads the named columns', async () => {
  const { run } = workIn(cli.alone, { 'a.csv': 'id,p,q,r\n1,10,20,30\n2,11,21,31\n' });
  expect(JSON.parse((await run('inspect a.csv --json --columns q,2,r')).stdout).min).toEqual([20, 10, 30]);
});

test('makes one field of several files, with every flag applied', async () => {
  const work = workIn(cli.alone, { 'a.xyz': '0 0 0\n1 8 0\n', 'b.xyz': '3 0 6\n0 99 0\n' });
  const flags = '--voxel-size 0.5 --bounds -2,-1,-1,9,7,4 --band=3 --radius .5 --columns 2,3,1';
  const { status, stdout, stderr } = await work.run(`distance a.xyz b.xyz ${flags} -o f.npy`);
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
  expect(stderr).toMatch(/warning: 1 of 4 points.*\nisofront: wrote .* 23 x 17 x 11 nodes.* cpu\n$/);
  expect(stderr).not.toContain('\r');
  expect(largestError(work, 'f.npy', (distance) => Math.min(distance - 0.5, 3))).toBeLessThan(1e-4);
  expect(work.list()).toEqual(['a.xyz', 'b.xyz', 'f.npy', 'f.npy.json']);
});

test('replaces an older output through its link, and keeps its permissions', async () => {
  const work = workIn(cli.alone, { 'a.xyz': SCAN, old: 'old' });
  chmodSync(work.path('old'), 0o600);
  symlinkSync('old', work.path('f.NRRD'));
  await work.run('distance a.xyz --resolution 9 --padding 0 --gzip -o f.NRRD');
  const file = work.read('old');
  expect(gunzipSync(file.subarray(file.indexOf('\n\n') + 2))).toHaveLength(4 * 9 * 7 * 4);
  expect(lstatSync(work.path('f.NRRD')).isSymbolicLink()).toBe(true);
  expect(statSync(work.path('old')).mode & 0o777).toBe(0o600);
});

test('solves on WebGPU where the package is installed, and then exits', async () => {
  const work = workIn(cli.withWebGpu, { 'a.xyz': SCAN }, swiftShader());
  const result = await work.run('distance a.xyz --resolution 24 --engine webgpu -o f.npy');
  expect(result).toMatchObject({ status: 0, stderr: expect.stringContaining('engine webgpu') });
  expect(largestError(work, 'f.npy')).toBeLessThan(1e-4);
});

// The input `bad.las` is read only once the work starts, so another error shows an earlier refusal.
test.each([
  ['', 2, /Name a command/],
  ['toString', 2, /not a command/],
  ['inspect', 2, /at least one file/],
  ['inspect a.xyz --json=no', 2, /takes no value/],
  ['distance bad.las', 2, /--output/],
  ['distance bad.las -o f.png', 2, /must end in/],
  ['distance a.xyz -o f.tif', 2, /one node thick/],
  ['headroom bad.las -o f.tif', 2, /--from/],
  ['headroom bad.las --from 0,0,0 --step 0 -o f.tif', 2, /--step must be/],
  ['distance bad.las -o f.vti --gzip', 2, /--gzip is for NRRD/],
  ['distance bad.las -o f.nrrd --res 9', 2, /no flag --res/],
  ['distance bad.las -o f.nrrd -o g.nrrd', 2, /twice/],
  ['distance bad.las -o f.nrrd --band --gzip', 2, /--band needs a value/],
  ['distance bad.las -o f.nrrd --band 5cm', 2, /takes a number/],
  ['distance bad.las -o f.nrrd --bounds 0,0,,1,1,1', 2, /takes a number/],
  ['distance bad.las -o f.nrrd --voxel-size 1 --resolution 9', 2, /--resolution or --voxel-size/],
  ['inspect none.laz', 3, /no such file/],
  ['inspect .', 3, /a folder/],
  ['distance bad.las -o f.nrrd', 3, /error/],
  ['distance a.xyz -o f.nrrd --resolution 99999', 4, /grid-too-large/],
  ['distance a.xyz -o f.nrrd --resolution 2000 --band 0.5', 4, /result-too-large/],
  ['distance bad.las -o f.nrrd --engine webgpu', 5, /npm install webgpu/],
  ['distance bad.las -o none/f.nrrd', 6, /Cannot write none\/f.nrrd/],
])('"%s" exits with %i, and changes no file', async (line, status, message) => {
  const work = workIn(cli.alone, { 'a.xyz': SCAN, 'bad.las': 'LASF', 'f.nrrd': 'old' });
  expect(await work.run(line)).toMatchObject({ status, stdout: '', stderr: expect.stringMatching(message) });
  expect(work.list()).toEqual(['a.xyz', 'bad.las', 'f.nrrd']);
  expect(String(work.read('f.nrrd'))).toBe('old');
});

test('never overwrites an input, under any of its names', async () => {
  const work = workIn(cli.alone, { 'a.npy': SCAN });
  symlinkSync('a.npy', work.path('soft.nrrd'));
  linkSync(work.path('a.npy'), work.path('hard.vti'));
  symlinkSync('a.npy', work.path('side.npy.json'));
  mkdirSync(work.path('folder'));
  for (const output of ['folder/../a.npy', 'soft.nrrd', 'hard.vti', 'side.npy']) {
    const result = await work.run(`distance a.npy -o ${output}`);
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining('would overwrite the input') });
  }
  expect(String(work.read('a.npy'))).toBe(SCAN);
});

test('Ctrl-C while it writes leaves the older file, and no other', async () => {
  const work = workIn(cli.alone, { 'a.xyz': SCAN, 'f.nrrd': 'old' });
  const { child, ended } = work.start('distance a.xyz --resolution 256 --gzip -o f.nrrd');
  const sizeOf = (name: string) => statSync(work.path(name), { throwIfNoEntry: false })?.size ?? 0;
  const isWriting = () => work.list().some((name) => name.endsWith('.part') && sizeOf(name) > 0);
  await expect.poll(isWriting, { interval: 5, timeout: 100_000 }).toBe(true);
  child.kill('SIGINT');
  expect(await ended).toMatchObject({ signal: 'SIGINT', stderr: 'isofront: interrupted\n' });
  expect(work.list()).toEqual(['a.xyz', 'f.nrrd']);
  expect(String(work.read('f.nrrd'))).toBe('old');
});

test('writes a route and a mesh, and has an exit code for no route', async () => {
  const { run, read } = workIn(cli.alone, { 'one.xyz': '0 0 0\n' });
  const field = 'one.xyz --padding 3 --resolution 31 --engine cpu';
  const route = await run(`route ${field} --from -2.5,0,0 --to 2.5,0,0 --clearance 1 -o way.csv`);
  // Two tangents and an arc.
  expect(JSON.parse(route.stdout).length / (2 * Math.sqrt(5.25) + 2 * Math.asin(0.4))).toBeCloseTo(1, 1);
  expect(String(read('way.csv'))).toContain('-2.5,0,0');
  const blocked =
    'route one.xyz --bounds -3,-1,-1,3,1,1 --resolution 31 --engine cpu --from -2.5,0,0 --to 2.5,0,0';
  expect(await run(`${blocked} --clearance 2 -o none.csv`)).toMatchObject({ status: 7, stdout: '' });
  expect(await run(`${blocked} -o none.csv`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--clearance'),
  });

  const { triangles } = JSON.parse((await run(`mesh ${field} --level 2 -o ball.stl`)).stdout);
  expect(read('ball.stl')).toHaveLength(84 + 50 * triangles);
});

test('pads a route for its ends and its sphere, and finds the widest and a way above ground', async () => {
  const floor = sheet([0, 0, 0], [6, 4, 0], 0.2);
  const { run, read } = workIn(cli.alone, {
    'fence.xyz': textOf([...floor, ...sheet([3, 0, 0], [3, 4, 2], 0.2)]),
  });
  const line = 'route fence.xyz --from -1,2,1.2 --to 5,2,1.2 --resolution 32 --engine cpu';
  const over = await run(`${line} --clearance 0.9 --ground -o way.obj`);
  expect(over.stderr).not.toContain('warning');
  expect(Object.keys(JSON.parse(over.stdout))).toEqual(['length', 'minClearance', 'tightest']);
  expect(String(read('way.obj'))).toContain('v -1 2 1.2');
  const widest = await run(`${line} --clearance widest -o way.csv`);
  expect(JSON.parse(widest.stdout).minClearance).toBeCloseTo(1.2, 2);
});

test('drives a vehicle, and refuses one that is badly described', async () => {
  const lintel = sheet([4, 0, 3], [4.4, 4, 3], 0.1);
  const { run } = workIn(cli.alone, {
    'gate.xyz': textOf([...sheet([0, 0, 0], [10, 4, 0], 0.1), ...lintel]),
  });
  const line = 'route gate.xyz --from 2,2,0 --voxel-size 0.2 -o way.csv';
  const under = await run(`${line} --to 8,2,0 --vehicle 1.5,2.5 --step 0.2`);
  expect(JSON.parse(under.stdout).minHeadroom).toBeCloseTo(3, 1);
  expect(JSON.parse((await run(`${line} --to 2.2,2,0 --vehicle 1,2,0.1`)).stdout).minHeadroom).toBeNull();
  expect(await run(`${line} --to 8,2,0 --vehicle widest,3.5`)).toMatchObject({ status: 7 });
  for (const flags of ['--vehicle 2', '--vehicle 1,2 --clearance 1', '--clearance 1 --step 0.1'])
    expect(await run(`${line} --to 8,2,0 ${flags}`)).toMatchObject({ status: 2, stdout: '' });
});

test('writes a map of headroom whose field would be too large to solve', async () => {
  // The last point makes the grid 20,000 nodes tall.
  const { run, read } = workIn(cli.alone, { 'a.xyz': `${floorWithBeam()}0,0,4000\n` });
  const { status } = await run('headroom a.xyz --from 1,2,1 --voxel-size 0.2 --padding 30 -o map.tif');
  expect(status).toBe(0);
  const { pixels, centreOf } = readTiff(read('map.tif'));
  const at = (x: number, y: number) =>
    pixels.find((_, pixel) => centreOf(pixel).every((part, axis) => Math.abs(part - [x, y][axis]) <= 0.1001));
  expect([at(1, 2), at(3, 2)]).toEqual([Infinity, expect.closeTo(2.5, 1)]);
  expect(pixels[0]).toBeNaN();
});

test('writes a level slice as GeoTIFF, and warns of a CRS that it cannot hold', async () => {
  const speeds = 'NRRD0004\ntype: float\ndimension: 2\nsizes: 3 1\nencoding: text\ncrs:=Site grid\n\n2 2 0\n';
  const { run, read } = workIn(cli.alone, { 'a.xyz': SCAN, 'speed.nrrd': speeds });
  await run('distance a.xyz --region 0,0,2,1,1,2 --voxel-size 1 -o slice.tif');
  const distances = [5, 6, 4, 5].map((square) => expect.closeTo(Math.sqrt(square), 4));
  expect(readTiff(read('slice.tif')).pixels).toEqual(distances);
  expect((await run('travel-time speed.nrrd --source 0,0,0 -o t.tif')).stderr).toContain('local coordinates');
  expect(readTiff(read('t.tif')).pixels).toEqual([0, 0.5, Infinity]);
});

test('says when an STL is shifted, and by how much', async () => {
  const { run, read } = workIn(cli.alone, {
    'near.xyz': '0 0 0\n1 1 1\n',
    'far.xyz': '412305 6671210 14\n412306 6671211 15\n',
  });
  const flags = '--engine cpu --voxel-size 1 --padding 3 --level 2 -o ball.stl';
  expect((await run(`mesh near.xyz ${flags}`)).stderr).not.toContain('shifted');
  const { stderr } = await run(`mesh far.xyz ${flags}`);
  const offset = read('ball.stl').toString('latin1', 'isofront '.length, 80).trim();
  expect(stderr).toMatch(new RegExp(`STL is shifted.*${offset} to each vertex`));
});

test('writes travel times from several sources', async () => {
  const speeds = 'NRRD0004\ntype: float\ndimension: 2\nsizes: 6 1\nencoding: text\n\n2 2 2 0 4 4\n';
  const { run, read } = workIn(cli.alone, { 'speed.nrrd': speeds });
  expect(
    await run('travel-time speed.nrrd --source 0,0,0 --source 5,0,0 --engine cpu -o t.nrrd'),
  ).toMatchObject({ status: 0 });
  expect([...new Float32Array(new Uint8Array(read('t.nrrd').subarray(-24)).buffer)]).toEqual([
    0,
    0.5,
    1,
    Infinity,
    0.25,
    0,
  ]);
});
