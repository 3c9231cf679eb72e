import { expect, test } from 'vitest';
import { floorWithBeam } from '../support/floor-with-beam.ts';
import { openService } from '../support/service.ts';
import { readTiff } from '../support/tiff.ts';

test('a field in degrees keeps its frame, and exports its values in every format', async () => {
  const service = await openService({ engine: 'cpu' });
  const points = new File(['longitude,latitude,height\n24.95,60.16,3\n24.952,60.162,40\n'], 'a.csv');
  const field = await (await service.submit({ kind: 'distance', points, resolution: 40 })).result();
  const { grid, crs, unit, frame } = field;
  expect(frame).toEqual({ longitude: expect.closeTo(24.951), latitude: expect.closeTo(60.161) });
  expect(unit).toBe('metre');
  const sidecar = JSON.parse(await (await field.export('json')).text());
  expect(sidecar).toEqual({ ...grid, axisOrder: 'zyx', crs, unit, frame });

  const values = await field.values();
  const floats = async (blob: Blob | Response) => new Float32Array(await blob.arrayBuffer());
  expect(await floats((await field.export('npy')).slice(-values.byteLength))).toEqual(values);

  const vti = await field.export('vti');
  const start = (await vti.text()).indexOf('\n_') + 10;
  expect(await floats(vti.slice(start, start + values.byteLength))).toEqual(values);

  await expect(field.export('tif')).rejects.toMatchObject({ code: 'invalid-argument' });

  const nrrd = await field.export('nrrd', { gzip: true });
  const body = nrrd.slice((await nrrd.text()).indexOf('\n\n') + 2).stream();
  expect(await floats(new Response(body.pipeThrough(new DecompressionStream('gzip'))))).toEqual(values);
});

test('a headroom map is a field, which is read by cells and exported', async () => {
  const service = await openService({ engine: 'cpu' });
  const points = new File([`x (m),y (m),z (m)\n${floorWithBeam()}`], 'a.csv');
  const { id } = await service.submit({ kind: 'distance', points, voxelSize: 0.2 });
  const map = await (await service.submit({ kind: 'headroom', field: id, from: [1, 2, 1] })).result();
  const { grid, unit } = map;
  expect([grid.size[2], unit]).toEqual([1, 'metre']);
  expect([...(await map.sample([1, 2, 0, 3, 2, 99, 50, 2, 0]))]).toEqual([
    Infinity,
    expect.closeTo(2.5, 1),
    NaN,
  ]);

  const values = await map.values();
  expect(await map.values()).toEqual(values);
  expect(new Float32Array(await (await map.export('npy')).slice(-values.byteLength).arrayBuffer())).toEqual(
    values,
  );
  expect(JSON.parse(await (await map.export('json')).text())).toEqual({ ...grid, axisOrder: 'zyx', unit });
  const { pixels, centreOf } = readTiff(new Uint8Array(await (await map.export('tif')).arrayBuffer()));
  expect([...(await map.sample(pixels.flatMap((_, pixel) => [...centreOf(pixel), 0])))]).toEqual(pixels);
});
