import type { Reporter, TestModule } from 'vitest/node';

/** Ends a run with "N passed, N failed". A file that cannot load and an unhandled error count as failures. */
export class TotalsReporter implements Reporter {
  onTestRunEnd(modules: readonly TestModule[], unhandledErrors: readonly unknown[]): void {
    let passed = 0;
    let failed = unhandledErrors.length;
    for (const module of modules) {
      passed += [...module.children.allTests('passed')].length;
      failed += [...module.children.allTests('failed')].length || Number(module.state() === 'failed');
    }
    console.log(`${passed} passed, ${failed} failed`);
  }
}
