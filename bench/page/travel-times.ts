import type { EngineName } from '../../src/core/job/job.ts';
import type * as Library from '../../src/index.ts';
import { relativeError } from '../../tests/support/oracles.ts';
import { SPEED_MAPS, speedVolume, unitGrid } from '../../tests/support/speed-maps.ts';
import { openService } from './jobs.ts';

async function fetchBytes(name: string): Promise<ArrayBuffer> {
  return (await fetch(name)).arrayBuffer();
}

const SPEC = { kind: 'travel-time', sourceRadius: 0 } as const;

let service: Library.Service | undefined;
let last: Library.Job | undefined;

/** Times a travel-time job from `submit` to `result`. The first call starts the page's service, and warms it up. */
export async function timeTravel(
  engine: EngineName,
  speeds: string,
  grid: Library.Grid,
  source: Library.Vec3,
): Promise<number> {
  if (!service) {
    service = await openService(engine);
    const speed = speedVolume(unitGrid(32, 32, 32), SPEED_MAPS.waves(32));
    await (await service.submit({ ...SPEC, sources: [source], speed })).result();
  }
  await last?.remove();
  const speed = { grid, values: new Float32Array(await fetchBytes(speeds)) };
  const start = performance.now();
  last = await service.submit({ ...SPEC, sources: [source], speed });
  await last.result();
  const seconds = (performance.now() - start) / 1000;
  const ran = (await last.info()).engine;
  if (ran !== engine) throw new Error(`The job asked for the ${engine} engine and ran on ${ran}.`);
  return seconds;
}

/** Compares every node of the last job with the peer's times. */
export async function travelDifference(times: string): Promise<number> {
  return relativeError(await (await last!.result()).values(), new Float64Array(await fetchBytes(times)));
}
