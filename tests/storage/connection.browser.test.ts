import { expect, it, onTestFinished, vi } from 'vitest';
import { entryOf } from '../../src/storage/chunks.ts';
import { openIndexedDatabase } from '../../src/storage/indexed-database.ts';
import { freshDatabase } from '../support/service.ts';

it.each([true, false])('goes on when the browser closes the connection, with an event: %s', async (tells) => {
  const spy = vi.spyOn(IDBDatabase.prototype, 'transaction');
  onTestFinished(() => spy.mockRestore());
  const db = await openIndexedDatabase(freshDatabase());
  onTestFinished(() => db.close());
  const write = (index: number) => db.putChunks([entryOf(['job', 'part', index, 0], new ArrayBuffer(8))]);
  await write(0);
  for (let round = 1; round <= 6; round++) {
    const writing = write(round);
    await Promise.resolve().then(() => undefined);
    // The browser aborts what is under way.
    const connection = spy.mock.contexts.at(-1) as IDBDatabase;
    try {
      (spy.mock.results.at(-1)!.value as IDBTransaction).abort();
    } catch {
      // It had finished.
    }
    connection.close();
    if (tells) connection.dispatchEvent(new Event('close'));
    await writing;
    expect(await db.chunk(['job', 'part', round, 0])).toBeDefined();
  }
  expect(new Set(spy.mock.contexts).size).toBe(7);
  db.close();
  await expect(db.jobs()).rejects.toMatchObject({ code: 'storage-failed' });
});
