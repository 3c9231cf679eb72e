import type { Vec3 } from './grid/grid.ts';

/** Why something failed. Codes are stable: programs may branch on them. */
export type ErrorCode =
  /** An argument breaks a rule that the message names. */
  | 'invalid-argument'
  /** The file has no bytes, or holds no usable point. */
  | 'empty-input'
  /** The file is in no format that isofront reads. */
  | 'unknown-format'
  /** The format is known, but this variant of it is not read. */
  | 'unsupported-format'
  /** The file contradicts its own format, or is cut off. */
  | 'corrupt-file'
  /** The file can be read in more than one way. */
  | 'ambiguous-input'
  /** The input is past a documented limit. */
  | 'input-too-large'
  /** The browser or the system would not hand over the file's bytes. */
  | 'read-failed'
  /** A URL could not be fetched. */
  | 'network'
  /** The grid does not fit the engine. The message names the largest resolution that does. */
  | 'grid-too-large'
  /** The dense values or an export would not fit in memory. */
  | 'result-too-large'
  | 'out-of-memory'
  | 'webgpu-unavailable'
  | 'gpu-error'
  | 'device-lost'
  | 'storage-full'
  /** Stored data failed its checksum, or is missing. */
  | 'storage-damaged'
  /** The database was written by a newer release. */
  | 'storage-too-new'
  | 'storage-failed'
  | 'job-not-found'
  /** The worker died three times in a row under this job, with no progress in between. */
  | 'job-crashed'
  /** No way leads between the two places for this sphere or vehicle. */
  | 'no-route'
  | 'cancelled'
  /** The service or view was closed. */
  | 'closed'
  /** The worker or one of its files could not be loaded, or the worker stopped. */
  | 'worker-failed'
  /** A bug in isofront. */
  | 'internal';

/** What stops a route, and a size that gets past it: a sphere's `clearance`, or a vehicle's `width` and `height`. */
export interface Bottleneck {
  place: Vec3;
  clearance?: number;
  width?: number;
  height?: number;
}

/** An error as plain data, which survives `postMessage` and storage. */
export interface ErrorRecord {
  code: ErrorCode;
  message: string;
  /** With `no-route`, if something smaller would pass. */
  bottlenecks?: Bottleneck[];
}

/** Every failure of the library. The message gives the cause and what to do. */
export class IsofrontError extends Error {
  override readonly name = 'IsofrontError';
  /** Stable across releases, unlike the message. */
  readonly code: ErrorCode;
  /** With `no-route`, if something smaller would pass. */
  declare readonly bottlenecks?: Bottleneck[];

  constructor(code: ErrorCode, message: string, options?: ErrorOptions & { bottlenecks?: Bottleneck[] }) {
    super(message, options);
    this.code = code;
    if (options?.bottlenecks?.length) this.bottlenecks = options.bottlenecks;
  }
}

/** The message of anything that can be thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** Gives a code to anything that can be thrown. */
export function toIsofrontError(thrown: unknown): IsofrontError {
  if (thrown instanceof IsofrontError) return thrown;
  const cause = messageOf(thrown);
  if (/allocation failed|out of memory/i.test(cause)) {
    const message = `Memory ran out (${cause}). Close other tabs, lower the resolution or set a band.`;
    return new IsofrontError('out-of-memory', message, { cause: thrown });
  }
  return new IsofrontError('internal', `Unexpected failure: ${cause}. Please report it.`, { cause: thrown });
}

/** Flattens anything that can be thrown. */
export function toErrorRecord(thrown: unknown): ErrorRecord {
  const { code, message, bottlenecks } = toIsofrontError(thrown);
  return { code, message, ...(bottlenecks && { bottlenecks }) };
}

export function fromErrorRecord({ code, message, bottlenecks }: ErrorRecord): IsofrontError {
  return new IsofrontError(code, message, { bottlenecks });
}

export function jobNotFound(id: string): IsofrontError {
  return new IsofrontError(
    'job-not-found',
    `There is no job with the id "${id}". It may have been removed: list the jobs to see.`,
  );
}
