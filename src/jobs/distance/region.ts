import type { SiteStream, Solve } from '../../core/solver/engine.ts';
import type { Problem } from '../../core/solver/problem.ts';
import type { JobContext } from '../context.ts';

/** Seeds a grid in which points outside count too. The CPU does that for every engine, which then takes the field over. */
export async function seedRegion(
  problem: Problem,
  sites: SiteStream,
  { cpu, engine, signal }: JobContext,
): Promise<Solve> {
  const seeded = await cpu.seedRegion(problem, sites, signal);
  if (engine.name === 'cpu') return seeded;
  const snapshot = await seeded.snapshot(0);
  try {
    return await engine.restore(
      problem,
      {
        readSites: () => seeded.readSites(),
        readSchedule: async () => snapshot.schedule,
        eachPage: snapshot.eachPage,
      },
      signal,
    );
  } finally {
    snapshot.release();
    seeded.destroy();
  }
}
