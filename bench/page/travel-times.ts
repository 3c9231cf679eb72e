import type { EngineName } from '../../src/core/job/job.ts';
import type * as Library from '../../src/index.ts';
import { relativeError } from '../../tests/support/oracles.ts';
import { SPEED_MAPS, speedVolume, unitGrid } from '../../tests/support/speed-maps.ts';
import { openService } from './jobs.ts';

async function fetchBytes(name: string): Promise<ArrayBuffer> {
  return (await fetch(name)).arrayBuffer();
}

/** Times a travel-time job from `submit` to `result`, and compares every node with the peer's times. */
export async function timeTravel(
  engine: EngineName,
  files: { speeds: string; times: string },
  grid: Library.Grid,
  source: Library.Vec3,
  runs: number,
): Promise<{ seconds: number[]; difference: number }> {
  const service = await openService(engine);
  const spec = { kind: 'travel-time' as const, sources: [source], sourceRadius: 0 };
  const warmUp = speedVolume(unitGrid(32, 32, 32), SPEED_MAPS.waves(32));
  await (await service.submit({ ...spec, speed: warmUp })).result();

  const speed = { grid, values: new Float32Array(await fetchBytes(files.speeds)) };
  const seconds: number[] = [];
  for (;;) {
    const start = performance.now();
    const job = await service.submit({ ...spec, speed });
    const field = await job.result();
    seconds.push((performance.now() - start) / 1000);
    const ran = (await job.info()).engine;
    if (ran !== engine) throw new Error(`The job asked for the ${engine} engine and ran on ${ran}.`);
    if (seconds.length === runs) {
      const theirs = new Float64Array(await fetchBytes(files.times));
      return { seconds, difference: relativeError(await field.values(), theirs) };
    }
    await job.remove();
  }
}
