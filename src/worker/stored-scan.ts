import { inspectPoints, inspectQuickly } from '../cloud/inspect.ts';
import { fetchPoints } from '../cloud/receive-points.ts';
import type { CloudInfo, PointInput } from '../core/cloud.ts';
import { IsofrontError, jobNotFound } from '../core/errors.ts';
import type { SentPoints } from '../core/job/protocol.ts';
import type { InspectOptions } from '../core/job/spec.ts';
import { sparseSource } from '../formats/bytes/sparse-source.ts';
import type { Database } from '../storage/database.ts';
import { openInputs, readScan, scanStoreOf } from '../storage/scans.ts';
import type { JobRecord } from '../storage/schema.ts';
import type { WorkerParts } from './parts.ts';

export async function storedInputs(db: Database, scan: string | undefined): Promise<PointInput[]> {
  return openInputs(db, await readScan(db, scan), sparseSource);
}

/** The job that `points: { job }` names. */
export async function jobWithPoints(
  db: Database,
  id: string,
): Promise<JobRecord & { scan: string; options: { kind: 'distance' } }> {
  const record = await db.job(id);
  if (!record) throw jobNotFound(id);
  const { scan, options } = record;
  if (scan !== undefined && options.kind === 'distance') return { ...record, scan, options };
  throw new IsofrontError(
    'invalid-argument',
    `\`points.job\` names a ${options.kind} job, which has no points. Name a distance job.`,
  );
}

/** The facts of some points, stored or not. */
export async function inspect(
  parts: WorkerParts,
  sent: SentPoints<Blob>[],
  { quick, ...given }: InspectOptions,
): Promise<CloudInfo> {
  const { db, threads, loadLazWasm } = parts;
  const options = { ...given, threads, loadLazWasm };
  const [first] = sent;
  if (!('job' in first)) {
    const inputs = await Promise.all(sent.flatMap((each) => ('job' in each ? [] : [fetchPoints(each)])));
    return (quick ? inspectQuickly : inspectPoints)(inputs, options);
  }
  const {
    scan,
    options: { columns },
  } = await jobWithPoints(db, first.job);
  return inspectPoints(await storedInputs(db, scan), { columns, ...options, store: scanStoreOf(db, scan) });
}
