import { lifeLockOf } from '../../core/job/protocol.ts';

/** One lock for each job, shared by every tab on the database. Whoever holds it may run the job or sweep its chunks. */
export interface JobLocks {
  /** Runs `work` with the lock, once that is free. */
  hold<T>(id: string, work: () => Promise<T>): Promise<T>;
  /** Runs `work` with the lock if that is free now, and says whether it was. */
  holdIfFree(id: string, work: () => Promise<void>): Promise<boolean>;
}

/** Web Locks, which the browser releases when their holder dies. */
function sharedLocks(locks: LockManager, scope: string): JobLocks {
  const nameOf = (id: string): string => `isofront/job/${scope}/${id}`;
  return {
    hold: async (id, work) => await locks.request(nameOf(id), work),
    holdIfFree: async (id, work) =>
      await locks.request(nameOf(id), { ifAvailable: true }, async (lock) => {
        if (lock) await work();
        return lock !== null;
      }),
  };
}

/** For pages without Web Locks, such as those on plain http. They guard against this worker alone. */
function privateLocks(): JobLocks {
  const tails = new Map<string, Promise<unknown>>();
  async function hold<T>(id: string, work: () => Promise<T>): Promise<T> {
    const turn = (tails.get(id) ?? Promise.resolve()).then(work, work);
    tails.set(id, turn);
    try {
      return await turn;
    } finally {
      if (tails.get(id) === turn) tails.delete(id);
    }
  }
  return { hold, holdIfFree: async (id, work) => !tails.has(id) && hold(id, work).then(() => true) };
}

/** @param scope Names the workers that share the database, if any do. */
export function createJobLocks(scope: string | undefined): JobLocks {
  const locks = navigator.locks as LockManager | undefined;
  return locks && scope !== undefined ? sharedLocks(locks, scope) : privateLocks();
}

/** Takes a lock for life, so that the page can tell when this worker dies. False where there are no Web Locks. */
export function holdLifeLock(worker: string): Promise<boolean> {
  const locks = navigator.locks as LockManager | undefined;
  return new Promise((resolve) => {
    if (!locks) return resolve(false);
    const keep = (): Promise<never> => new Promise(() => resolve(true));
    locks.request(lifeLockOf(worker), keep).catch(() => resolve(false));
  });
}
