import { openDB, type IDBPDatabase } from 'idb';
import { MIGRATIONS, type Stores } from './migrations.ts';

/** Milliseconds before each new connection that one step may use. */
const BACKOFF = [0, 100, 500, 2000];

/** What a request fails with on a connection that is closed, or closing. */
const SIGNS_OF_LOSS = ['InvalidStateError', 'UnknownError', 'AbortError', 'TransactionInactiveError'];

/** A connection to IndexedDB that is opened again when the browser closes it, as Safari does in background tabs. */
export class Connection {
  readonly #name: string;
  #opened: Promise<IDBPDatabase<Stores>> | undefined;
  #isClosed = false;

  constructor(name: string) {
    this.#name = name;
  }

  /** Runs one atomic step. If it fails with its connection, it has changed nothing, and runs again on a new one. */
  async use<T>(step: (db: IDBPDatabase<Stores>) => Promise<T>): Promise<T> {
    for (let tries = 0; ; tries++) {
      const opened = (this.#opened ??= this.#open());
      const db = await opened.catch((error: unknown) => {
        this.#forget(opened);
        throw error;
      });
      try {
        return await step(db);
      } catch (error) {
        const mayBeLost = error instanceof DOMException && SIGNS_OF_LOSS.includes(error.name);
        if (this.#isClosed || tries === BACKOFF.length || !mayBeLost || !(await this.#isLost(opened, error)))
          throw error;
        db.close();
        this.#forget(opened);
        await new Promise((resolve) => setTimeout(resolve, BACKOFF[tries]));
      }
    }
  }

  close(): void {
    this.#isClosed = true;
    this.#opened?.then(
      (db) => db.close(),
      () => undefined,
    );
  }

  #forget(opened: Promise<unknown>): void {
    if (this.#opened === opened && !this.#isClosed) this.#opened = undefined;
  }

  /** Safari can lose its database process without closing the connection, and says so only in words. */
  async #isLost(opened: Promise<IDBPDatabase<Stores>>, error: DOMException): Promise<boolean> {
    if (this.#opened !== opened || /connection/i.test(error.message)) return true;
    return (await opened).count('devices').then(
      () => false,
      () => true,
    );
  }

  #open(): Promise<IDBPDatabase<Stores>> {
    const opened = openDB<Stores>(this.#name, MIGRATIONS.length, {
      upgrade(upgrading, from, _, tx) {
        tx.done.catch(() => undefined);
        const migrate = async (): Promise<void> => {
          for (const step of MIGRATIONS.slice(from)) await step(upgrading, tx);
        };
        // The database then stays as it was.
        migrate().catch(() => tx.error ?? tx.abort());
      },
      // Another tab is waiting to migrate or delete it.
      blocking: () => this.close(),
      terminated: () => this.#forget(opened),
    });
    return opened;
  }
}
