/** One lock for each job, shared by every tab on the database. Whoever holds it may run the job or sweep its chunks. */
export interface JobLocks {
  /** Runs `work` with the lock, once that is free. */
  hold<T>(id: string, work: () => Promise<T>): Promise<T>;
  /** Runs `work` with the lock if that is free now, and says whether it was. */
  holdIfFree(id: string, work: () => Promise<void>): Promise<boolean>;
}

/** Web Locks, which the browser releases when their holder dies. */
function sharedLocks(locks: LockManager, database: string): JobLocks {
  const nameOf = (id: string): string => `isofront/job/${database}/${id}`;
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

export function createJobLocks(database: string): JobLocks {
  const locks = navigator.locks as LockManager | undefined;
  return locks ? sharedLocks(locks, database) : privateLocks();
}
