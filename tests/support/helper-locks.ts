import { lifeLockOf } from '../../src/core/job/protocol.ts';

/** For a page to evaluate: the locks of its origin's live workers, one for each service and each helper that is ready. */
export const LIVE_WORKERS = `navigator.locks.query().then(({ held }) =>
  held.map(({ name }) => name).filter((name) => name.startsWith('${lifeLockOf('')}')).sort())`;
