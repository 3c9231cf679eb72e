import { expect, onTestFinished, test, vi } from 'vitest';
import { IsofrontError } from '../../src/core/errors.ts';
import type { HeadroomMap } from '../../src/core/job/headroom.ts';
import type { WorkerEvent } from '../../src/core/job/protocol.ts';
import { BRICK, brickWord, initialSchedule } from '../../src/core/solver/schedule.ts';
import { CLEARANCE_COLOR } from '../../src/core/view/colors.ts';
import type { ViewEvent } from '../../src/core/view/view.ts';
import type { JobRecord } from '../../src/storage/schema.ts';
import type { FieldFeed, ShownField } from '../../src/view/field/feed.ts';
import type { ShownPoints } from '../../src/view/points/feed.ts';
import { createViewHost } from '../../src/view/host.ts';
import { testDevice } from '../support/gpu.ts';
import { uploadPoints } from '../support/point-pictures.ts';
import { SPHERE, sphereField } from '../support/sphere-field.ts';

const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

const records: Record<string, JobRecord> = {
  mesh: { options: { kind: 'mesh', field: 'b' } } as JobRecord,
  map: { id: 'map', state: 'done', options: { kind: 'headroom', field: 'a' } } as JobRecord,
};

/** Sloping ground through the sphere's middle: covered where it is east of that, open to the west, and with a hole. */
function terrace(): HeadroomMap {
  const [side, cell] = [40, 0.06];
  const [x, y, z] = SPHERE.centre;
  const each = (value: (i: number, j: number) => number) =>
    Float32Array.from({ length: side ** 2 }, (_, at) => {
      const [i, j] = [at % side, Math.floor(at / side)];
      return j > 2 && j < 8 ? NaN : value(i, j);
    });
  return {
    grid: {
      size: [side, side, 1],
      origin: [x - 19.5 * cell, y - 19.5 * cell, z],
      spacing: [cell, cell, cell],
    },
    values: each((i, j) => (i < 20 ? Infinity : j < 20 ? 2 : 3)),
    ground: each((i) => 0.01 * (i - 20)),
  };
}

async function openHost() {
  const device = await testDevice();
  const source = {
    device,
    send: (_: ShownField | undefined) => {},
    fail: (_: unknown) => {},
    sendPoints: (_: ShownPoints) => {},
    announce: (_: WorkerEvent) => {},
    watchers: 0,
    id: '',
  };
  const feed: FieldFeed = {
    gpu: () => Promise.resolve({ device: source.device, software: true }),
    watch(id, send, fail) {
      Object.assign(source, { id, send, fail, watchers: source.watchers + 1 });
      return () => source.watchers--;
    },
  };
  const canvas = new OffscreenCanvas(1, 1);
  const infos: ViewEvent['info'][] = [];
  const port = await createViewHost(
    canvas,
    {
      jobStore: {
        record: (id) => records[id],
        listen: (listener) => ((source.announce = listener), () => {}),
      },
      display: feed,
      points: { watch: (_, send) => ((source.sendPoints = send), () => {}) },
      results: { data: () => Promise.resolve(terrace()) },
    },
    ({ info }) => infos.push(info),
  );
  onTestFinished(() => port.close());
  await port.resize(320, 240, 1);
  await port.show('a');
  const until = (info: object) =>
    vi.waitFor(() => expect(infos.at(-1)).toMatchObject(info), { timeout: 60_000 });
  return { device, source, canvas, infos, port, until };
}

test('draws until the picture is final, then only after a change', async () => {
  const { device, source, canvas, infos, port, until } = await openHost();
  source.send(sphereField(device));
  await until({ jobId: 'a', picture: 'final', grid: { size: [61, 53, 50] } });
  expect([canvas.width, canvas.height]).toEqual([320, 240]);
  infos.length = 0;
  await sleep(400);
  expect(infos).toEqual([]);

  for (let move = 0; move < 50; move++) await port.move({ type: 'orbit', x: 0.01, y: 0 });
  await until({ picture: 'final' });
  expect(infos.length).toBeLessThanOrEqual(2);

  infos.length = 0;
  await Promise.all([port.set({ marks: [] }), port.show('mesh'), port.set({ marks: [] })]);
  await until({ jobId: 'mesh', picture: 'empty' });
  expect(infos.filter(({ jobId, offset }) => jobId === 'mesh' && offset)).toEqual([]);
  expect(source.id).toBe('b');
  source.send(sphereField(device));
  await until({ jobId: 'mesh', grid: { size: [61, 53, 50] } });

  await port.show(undefined);
  await until({ jobId: undefined, picture: 'empty' });
  expect(source.watchers).toBe(0);
});

test('a map shows through what covers it, reads as it is drawn, and leaves the camera be', async () => {
  const { device, source, infos, port, until } = await openHost();
  source.send(sphereField(device));
  await port.move({ type: 'zoom', factor: 0.8 });
  await until({ picture: 'final' });
  const { unitsPerPixel } = infos.at(-1)!;
  await port.show('map');
  await port.set({ clearance: 2.5 });
  await until({ jobId: 'map', picture: 'final', unitsPerPixel, legend: { min: 0, skyColor: '#96c8fa' } });

  const context = new OffscreenCanvas(320, 240).getContext('2d')!;
  context.drawImage(await createImageBitmap(new Blob([await port.png()])), 0, 0);
  const seen = new Set<string>();
  const pixels = Array.from({ length: 144 }, (_, at) => [30 + 23 * (at % 12), 40 + 17 * Math.floor(at / 12)]);
  const probes = await Promise.all(pixels.map(([x, y]) => port.probe(x + 0.5, y + 0.5)));
  for (const [index, probe] of probes.entries()) {
    const [x, y] = pixels[index];
    const { data } = context.getImageData(x - 1, y - 1, 3, 3);
    const marked = Array.from({ length: 9 }, (_, pixel) =>
      CLEARANCE_COLOR.every((part, at) => Math.abs(data[4 * pixel + at] - part) < 40),
    );
    // Edges are smoothed, so a neighbour will do.
    expect(marked).toContain(probe?.headroom === 2);
    if (!probe) continue;
    const [east, north, up] = probe.position.map((part, axis) => part - SPHERE.centre[axis]);
    if (!Number.isNaN(probe.headroom)) expect(Math.abs(up - east / 6)).toBeLessThan(0.011);
    seen.add(`${probe.headroom} ${Math.hypot(east, north, up) < SPHERE.radius ? 'inside' : 'outside'}`);
  }
  expect([...seen].sort()).toEqual([
    '2 inside',
    '2 outside',
    '3 inside',
    '3 outside',
    'Infinity outside',
    'NaN outside',
  ]);

  await port.show('a');
  await until({ jobId: 'a', picture: 'final', unitsPerPixel, legend: undefined });
  expect(await port.probe(160, 120)).not.toHaveProperty('headroom');
});

test('shows drafts while the field is solved', async () => {
  const { device, source, until } = await openHost();
  const field = sphereField(device);
  source.send({ ...field, solving: true });
  await until({ picture: 'draft' });
  source.send(field);
  await until({ picture: 'final' });
});

test('a slice is clear where the front has not come, and waiting bricks are outlined', async () => {
  const { device, source, port, until } = await openHost();
  const field = sphereField(device, { reach: 4, solving: true });
  const schedule = initialSchedule(field.buffers.layout);
  await port.set({ surface: false, slice: { axis: 'y', position: 'auto' }, activeBricks: true });
  const orangePixels = async () => {
    source.send({ ...field, schedule });
    const context = new OffscreenCanvas(320, 240).getContext('2d')!;
    context.drawImage(await createImageBitmap(new Blob([await port.png()])), 0, 0);
    const { data } = context.getImageData(0, 0, 320, 240);
    return data.filter((red, at) => at % 4 === 0 && red > 250 && Math.abs(data[at + 1] - 150) < 5).length;
  };
  expect(await orangePixels()).toBe(0);
  const { table, size } = field.buffers.layout;
  schedule[brickWord(table[0], BRICK.KEY)] = 0;
  expect(await orangePixels()).toBe(0);
  schedule[brickWord(table[3 * size[0]], BRICK.KEY)] = 0;
  expect(await orangePixels()).toBeGreaterThan(20);
  await until({ picture: 'draft' });
  expect(await port.probe(160, 120)).toBeUndefined();
});

test('places the slice of a flipped, uneven and turned grid of times', async () => {
  const { device, source, port, until } = await openHost();
  const field = sphereField(device);
  field.header.update = 'speed';
  field.header.scale = 2;
  field.header.grid = {
    size: [61, 53, 50],
    origin: [100, 0, 0],
    spacing: [-1, 2, 0.5],
    axes: [
      [0, 1, 0],
      [-1, 0, 0],
      [0, 0, 1],
    ],
  };
  await port.set({ slice: { axis: 'z', position: 3 } });
  source.send(field);
  await until({ picture: 'final', offset: undefined, slice: { position: 3, min: 0, max: 24.5 } });
  for (const column of [130, 160, 190]) {
    const {
      position: [x, y, z],
      distance,
    } = (await port.probe(column, 135))!;
    expect(z).toBe(3);
    expect(distance).toBeCloseTo(2 * (Math.hypot(-y - 30.3, (100 - x) / 2 - 25.6, 6 - 24.2) - 14), 1);
  }
});

test('lets go of buffers that are withdrawn at any moment', async () => {
  const { device, source, infos, until } = await openHost();
  for (const ms of [0, 5, 15, 40, 250]) {
    const field = sphereField(device);
    source.send(field);
    await sleep(ms);
    source.send(undefined);
    field.buffers.destroy();
  }
  await until({ picture: 'empty' });
  expect(infos.filter(({ error }) => error)).toEqual([]);
});

// testDevice fails the test if the error escapes to the scopes outside, where a job's would be.
test('keeps a GPU error to itself, reports it, and draws the next field', async () => {
  const { device, source, until } = await openHost();
  const broken = sphereField(device);
  broken.buffers.destroy();
  source.send(broken);
  await until({ error: { code: 'gpu-error' } });
  source.send(sphereField(device));
  await until({ picture: 'final' });
});

test('reports a field that cannot be loaded', async () => {
  const { source, until } = await openHost();
  source.fail(new IsofrontError('storage-damaged', 'A page is missing.'));
  await until({ picture: 'empty', error: { code: 'storage-damaged', message: 'A page is missing.' } });
});

test('follows a field to a new device after a loss', async () => {
  const { device, source, infos, until } = await openHost();
  const doomed = await (await navigator.gpu.requestAdapter())!.requestDevice();
  source.device = doomed;
  source.send(sphereField(doomed));
  await until({ picture: 'final' });
  doomed.destroy();
  infos.length = 0;
  source.device = device;
  source.send(sphereField(device));
  await until({ picture: 'final' });
});

test('the points of a job that is under way are a draft, until it stops', async () => {
  const { device, source, port, until } = await openHost();
  records.a = { options: { kind: 'distance' }, state: 'queued' } as JobRecord;
  onTestFinished(() => void delete records.a);
  await port.set({ points: true });
  const buffers = uploadPoints(device, { positions: Float64Array.of(0, 0, 0, 1, 1, 1) }, [0, 0, 0]);
  source.sendPoints({
    buffers,
    shown: 2,
    total: 2,
    lift: 0,
    reading: false,
    extent: { min: [0, 0, 0], max: [1, 1, 1] },
  });
  await until({ picture: 'draft', points: { shown: 2 } });
  await sleep(600);
  await until({ picture: 'draft' });

  records.a.state = 'paused';
  source.announce({ type: 'jobs', jobs: [] });
  await until({ picture: 'final' });
});
