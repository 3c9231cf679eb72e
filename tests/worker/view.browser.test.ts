import { expect, onTestFinished, test, vi } from 'vitest';
import type { Vec3, View, ViewInfo, ViewOptions } from '../../src/index.ts';
import { UTM } from '../support/clouds.ts';
import { faultyWorker, infoWhen, openService } from '../support/service.ts';

const [WIDTH, HEIGHT] = [128, 96];
const [RED, MAGENTA] = [
  [232, 72, 44, 255],
  [226, 20, 140, 255],
];

/** An even, dark green ball of radius 1 at map coordinates. */
function ball(count = 6000) {
  const positions = new Float64Array(3 * count);
  for (let index = 0; index < count; index++) {
    const z = 1 - (2 * index + 1) / count;
    const [ring, turn] = [Math.sqrt(1 - z * z), index * Math.PI * (3 - Math.sqrt(5))];
    positions.set([UTM[0] + ring * Math.cos(turn), UTM[1] + ring * Math.sin(turn), UTM[2] + z], 3 * index);
  }
  return { positions, colors: new Uint8Array(3 * count).map((_, at) => (at % 3 === 1 ? 30 : 0)) };
}

const radiusOf = (position: Vec3) => Math.hypot(...position.map((part, axis) => part - UTM[axis]));

async function openView(workerUrl?: URL) {
  const service = await openService({ engine: 'cpu', workerUrl });
  const canvas = Object.assign(document.createElement('canvas'), { width: WIDTH, height: HEIGHT });
  document.body.append(canvas);
  onTestFinished(() => canvas.remove());
  const view = await service.view(canvas);
  let latest!: ViewInfo;
  view.watch((info) => (latest = info));
  const until = async (info: object) => {
    await vi.waitFor(() => expect(latest).toMatchObject({ ...info, error: undefined }), 30_000);
    return latest;
  };
  return { service, canvas, view, until };
}

async function openBall(workerUrl?: URL, band?: number) {
  const { service, canvas, view, until } = await openView(workerUrl);
  const job = await service.submit({ kind: 'distance', points: ball(), resolution: 32, band });
  await view.show(job.id);
  await until({ picture: 'final' });
  return { canvas, view, until };
}

async function picture(view: View, options: ViewOptions) {
  await view.set(options);
  const bitmap = await createImageBitmap(await view.toBlob());
  const context = new OffscreenCanvas(WIDTH, HEIGHT).getContext('2d')!;
  context.drawImage(bitmap, 0, 0, WIDTH, HEIGHT);
  return (x: number, y: number) => [...context.getImageData(x, y, 1, 1).data];
}

/** Along a row of pixels, readings lie on the plane and agree with the closed form, and so does the red. */
async function checkSlice(view: View, axis: 'x' | 'y' | 'z', band = Infinity) {
  const across = 'xyz'.indexOf(axis);
  const slice = { axis, position: UTM[across] + 0.1 };
  const colorAt = await picture(view, { slice, clearance: 0.4, surface: false, marks: [] });
  const seen = new Set<boolean>();
  for (let x = 28; x <= 64; x += 4) {
    const found = await view.probe(x + 0.5, 48.5);
    if (!found) continue;
    const { position, distance } = found;
    expect(position[across]).toBe(slice.position);
    expect(Math.abs(distance - Math.min(band, Math.abs(radiusOf(position) - 1)))).toBeLessThan(0.06);
    if (Math.abs(distance - 0.4) < 0.08) continue;
    const [red, green] = colorAt(x, 48);
    expect(red > green + 70 && red > 130).toBe(distance < 0.4);
    seen.add(distance < 0.4);
  }
  expect(seen.size).toBe(2);
  expect(colorAt(0, 0)).toEqual([0, 0, 0, 0]);
  expect(await view.probe(0, 0)).toBeUndefined();

  const { position } = (await view.probe(70, 50))!;
  expect((await picture(view, { marks: [{ positions: position }] }))(70, 50)).toEqual(MAGENTA);
}

test('the surface, a slice, points and marks share one depth', async () => {
  const { view, until } = await openBall();
  await view.set({ offset: 0.15 });
  const hit = (await view.probe(64, 48))!;
  expect(radiusOf(hit.position)).toBeCloseTo(1.15, 1);
  expect(hit.distance).toBeCloseTo(0.15, 2);
  await checkSlice(view, 'y');

  await view.set({ points: true, marks: [], clearance: null, slice: { axis: 'z', position: 'auto' } });
  const info = await until({ picture: 'final', renderer: 'webgpu', points: { shown: 6000, total: 6000 } });
  expect(info.slice!.position).toBeCloseTo(UTM[2], 1);
  const [above, below] = [(await view.probe(64, 36))!, (await view.probe(64, 60))!];
  expect(radiusOf(above.position)).toBeCloseTo(1, 1);
  expect(above.distance).toBe(0);
  expect(below.position[2]).toBe(info.slice!.position);
  expect(below.distance).toBeGreaterThan(0);
  const withSlice = await picture(view, {});
  for (let x = 0; x < WIDTH; x++) expect([withSlice(x, 0)[3], withSlice(x, HEIGHT - 1)[3]]).toEqual([0, 0]);
  for (let y = 0; y < HEIGHT; y++) expect([withSlice(0, y)[3], withSlice(WIDTH - 1, y)[3]]).toEqual([0, 0]);

  for (const surface of [false, true]) {
    const [, green, blue] = (await picture(view, { surface, slice: null, color: 'scan' }))(64, 48);
    expect(green - blue).toBeGreaterThan(60);
    expect((await picture(view, { color: 'height' }))(64, 48)[2]).toBeGreaterThan(blue + 30);
  }

  const colorAt = await picture(view, { surface: true, slice: null, marks: [{ positions: UTM }] });
  expect(colorAt(64, 48)).toEqual([238, 170, 208, 255]);

  await view.set({ up: 'y', points: false });
  const top = (await view.probe(64, 28))!;
  expect(top.position[1] - UTM[1]).toBeGreaterThan(0.7);
});

test('an exact job that was watched as it ran ends in the colours of its points', async () => {
  const { service, view, until } = await openView(faultyWorker({ hurry: 20, dawdle: 20 }));
  // Most of the red points at the centre are dropped at the end, which renumbers the green ones.
  const [shell, hidden] = [ball(), ball(40_000)];
  const positions = hidden.positions.map((part, at) => UTM[at % 3] + (part - UTM[at % 3]) / 1000);
  const colors = new Uint8Array(positions.length).map((_, at) => (at % 3 === 0 ? 30 : 0));
  const points = [{ positions, colors }, shell];
  const job = await service.submit({ kind: 'distance', points, resolution: 100, update: 'exact' });
  await view.set({ offset: 0.1, color: 'scan', points: false, slice: null });
  await view.show(job.id);
  await infoWhen(job, ({ fraction }) => fraction > 0.25);
  await job.pause();
  expect((await job.info()).savedFraction).toBeLessThan(0.95);
  await until({ picture: 'final' });
  await job.resume();
  await job.result();
  // The picture of the paused job was final too, so wait for both sides of the field.
  await view.set({ slice: { axis: 'z', position: UTM[2] }, surface: false });
  await vi.waitFor(async () => {
    for (const x of [48, 80]) expect((await view.probe(x, 48))?.distance).toBeLessThan(1);
  }, 30_000);
  await view.set({ slice: null, surface: true });
  await until({ picture: 'final' });
  const colorAt = await picture(view, {});
  for (const x of [56, 64, 72]) {
    const [red, green, blue] = colorAt(x, 48);
    expect(green - Math.max(red, blue)).toBeGreaterThan(60);
  }
});

test('without WebGPU, a slice is drawn face on, and can be read and dragged', async () => {
  const { canvas, view, until } = await openBall(faultyWorker({ noWebGpu: 1 }), 0.7);
  const { unitsPerPixel, legend } = await until({ renderer: '2d', slice: { axis: 'z' } });
  expect(legend!.clearanceColor).toBe(
    `#${RED.slice(0, 3)
      .map((part) => part.toString(16))
      .join('')}`,
  );
  expect((await view.probe(64, 48))!.distance).toBeCloseTo(0.7, 6);
  const [from, to] = [(await view.probe(50, 50))!.position, (await view.probe(70, 40))!.position];
  expect(to[0] - from[0]).toBeCloseTo(20 * unitsPerPixel!, 6);
  expect(to[1] - from[1]).toBeCloseTo(10 * unitsPerPixel!, 6);

  canvas.dispatchEvent(new KeyboardEvent('keydown', { key: 'ArrowRight' }));
  expect((await view.probe(50 + 0.04 * HEIGHT, 50))!.position[0]).toBeCloseTo(from[0], 6);
  await checkSlice(view, 'x', 0.7);
});
