import { expect, test } from 'vitest';
import { openService } from '../support/service.ts';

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

  const nrrd = await field.export('nrrd', { gzip: true });
  const body = nrrd.slice((await nrrd.text()).indexOf('\n\n') + 2).stream();
  expect(await floats(new Response(body.pipeThrough(new DecompressionStream('gzip'))))).toEqual(values);
});
