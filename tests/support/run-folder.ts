import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/**
 * A temporary folder, outside the checkout, that lasts as long as the process that first asks for it.
 * Child processes inherit it, so a run's test files share one and concurrent runs never do.
 */
export function runFolder(): string {
  if (!process.env.ISOFRONT_RUN_FOLDER) {
    const folder = mkdtempSync(join(tmpdir(), 'isofront-run-'));
    process.once('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
    process.env.ISOFRONT_RUN_FOLDER = folder;
  }
  return process.env.ISOFRONT_RUN_FOLDER;
}
