import { IsofrontError } from '../core/errors.ts';
import { joined } from './download-trail.ts';

/** Milliseconds before each retry. New bytes start the list again, up to `MOST_RETRIES` in all. */
const BACKOFF = [250, 500, 1000, 2000];
const MOST_RETRIES = 100;
/** Once bytes have come, an outage is waited out for this many milliseconds, with a try after each `OUTAGE_STEP`. */
const PATIENCE = 600_000;
const OUTAGE_STEP = 4000;
/** The wait that a busy server is given where CORS would hide its `Retry-After`. */
const UNSEEN_WAIT = 5000;
/** The most milliseconds that a server's `Retry-After` is given. */
const LONGEST_WAIT = 10_000;
/** Milliseconds without a byte after which a connection counts as cut. */
const STALL = 20_000;

export const CHANGED = 'the file changed on the server meanwhile. Try again.';
export const CUT = 'the connection was cut again and again. Check the network and try again.';

const LOST = `the connection was lost part of the way, and stayed down for ${PATIENCE / 60_000} minutes. Check the network and try again.`;

/** What an answer said of the file. */
export interface Version {
  size: number | undefined;
  etag: string | null;
  modified: string | null;
}

/** A failure that another request may not meet. */
export class Setback extends Error {
  /** Milliseconds that the server asked to be left alone. */
  wait = 0;
}

/** The server is out of reach, silent or failing. */
class Outage extends Setback {}

class NoAnswer extends Outage {}

/** Names the URL without its credentials and query, which may be secret. */
export function failure(url: URL, reason: string): IsofrontError {
  const place = /^https?:$/.test(url.protocol) ? url.origin + url.pathname : `The ${url.protocol} URL`;
  return new IsofrontError('network', `${place} could not be downloaded: ${reason}`);
}

export function parse(url: string): URL {
  if (!URL.canParse(url))
    throw new IsofrontError('network', 'The URL is not valid. Give a whole address, starting with https://.');
  const parsed = new URL(url);
  if (parsed.username || parsed.password)
    throw failure(parsed, 'browsers refuse a URL with a user name or password. Use a link without them.');
  return parsed;
}

function isOffline(): boolean {
  return typeof navigator !== 'undefined' && navigator.onLine === false;
}

/** Browsers do not tell a page why a request failed. */
function unreachable(): string {
  return isOffline()
    ? 'this device is offline. Connect to a network and try again, or open the file from disk.'
    : 'the server did not answer, or does not let this site read the file (CORS). Check the network and the address, have the server send Access-Control-Allow-Origin, or save the file and open it from disk.';
}

/** In milliseconds. The header is a number of seconds, or a date by the server's clock. */
function retryAfter({ status, headers, type }: Response): number {
  const asked = headers.get('Retry-After');
  if (asked === null) return type === 'cors' && (status === 429 || status === 503) ? UNSEEN_WAIT : 0;
  const now = Date.parse(headers.get('Date') ?? '') || Date.now();
  const wait = Number.isNaN(Number(asked)) ? Date.parse(asked) - now : 1000 * Number(asked);
  return Math.min(LONGEST_WAIT, wait || 0);
}

export function refusal(url: URL, response: Response): Error {
  const { status } = response;
  const answered = `the server answered with status ${status}.`;
  if (status >= 500 || status === 429 || status === 408)
    return Object.assign(new Outage(`${answered} Try again later.`), { wait: retryAfter(response) });
  if (status === 401 || status === 403)
    return failure(url, `${answered} Use a link that needs no sign-in and has not expired.`);
  return failure(url, `${answered} Check the address.`);
}

function lengthOf({ headers }: Response): number | undefined {
  const length = headers.get('Content-Length') ?? '';
  // The length of an encoded body says nothing about the file's.
  const encoded = (headers.get('Content-Encoding') ?? 'identity') !== 'identity';
  return /^\d+$/.test(length) && !encoded ? Number(length) : undefined;
}

export function versionOf(response: Response): Version {
  const { headers } = response;
  return { size: lengthOf(response), etag: headers.get('ETag'), modified: headers.get('Last-Modified') };
}

/** A weak tag allows the bytes to differ. */
export function hasValidator({ etag, modified }: Version): boolean {
  return etag === null ? modified !== null : !etag.startsWith('W/');
}

function sleep(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', wake);
      resolve();
    };
    const timer = setTimeout(wake, milliseconds);
    signal?.addEventListener('abort', wake);
  });
}

/** One request. Only its waits for the network are timed, so a slow consumer is no stall. */
export class Exchange {
  readonly #ending = new AbortController();

  send(url: URL, range: string | undefined, signal: AbortSignal | undefined): Promise<Response> {
    // `If-Range` would need a CORS preflight, which many servers fail. The answer's validators are compared instead.
    const headers = range ? { Range: `bytes=${range}` } : undefined;
    const signals = [this.#ending.signal, ...(signal ? [signal] : [])];
    return this.#timed(
      fetch(url, { headers, cache: 'no-store', signal: AbortSignal.any(signals) }),
      () => new NoAnswer(unreachable()),
    );
  }

  /** The body, whose first piece has at least `least` bytes unless it is the only one. */
  async *read({ body }: Response, least: number): AsyncGenerator<Uint8Array> {
    const reader = body?.getReader();
    let head: Uint8Array | undefined = new Uint8Array();
    while (reader) {
      const { done, value } = await this.#timed(reader.read(), () => new Setback(CUT));
      if (done) break;
      const piece: Uint8Array = head ? joined(head, value) : value;
      head = head && piece.length < least ? piece : undefined;
      if (!head) yield piece;
    }
    if (head) yield head;
  }

  end(): void {
    this.#ending.abort();
  }

  /** The platform's own error is dropped, as it may quote the whole URL. */
  #timed<T>(waiting: Promise<T>, explain: () => Setback): Promise<T> {
    return new Promise((resolve, reject) => {
      const stalled = `the server sent nothing for ${STALL / 1000} seconds. Check the network and try again.`;
      const timer = setTimeout(() => reject(new Outage(stalled)), STALL);
      void waiting.then(resolve, () => reject(explain())).finally(() => clearTimeout(timer));
    });
  }
}

/** Decides whether a transfer tries again after a failure, and when. */
export class Retries {
  #all = 0;
  #fruitless = 0;
  /** Milliseconds waited since the last byte. */
  #waited = 0;
  #hasDelivered: boolean;

  constructor(hasDelivered: boolean) {
    this.#hasDelivered = hasDelivered;
  }

  /** The last quick try and the very last are plain ones, in case it is the `Range` header that the server cannot take. */
  get doubtsRange(): boolean {
    return this.#fruitless === BACKOFF.length || this.#waited >= PATIENCE;
  }

  /** To be called when new bytes arrive. */
  progressed(): void {
    this.#fruitless = this.#waited = 0;
    this.#hasDelivered = true;
  }

  /** Resolves when it is time to try again, or rejects for good. `begun`: the server has answered before. */
  async after(error: unknown, url: URL, begun: boolean, signal: AbortSignal | undefined): Promise<void> {
    signal?.throwIfAborted();
    if (!(error instanceof Setback)) throw error;
    const hopeless =
      this.#hasDelivered && error instanceof Outage
        ? this.#waited >= PATIENCE
        : this.#fruitless >= BACKOFF.length || this.#all++ >= MOST_RETRIES || (!begun && isOffline());
    if (hopeless) throw failure(url, this.#hasDelivered && error instanceof NoAnswer ? LOST : error.message);
    const wait = Math.max(BACKOFF.at(this.#fruitless++) ?? OUTAGE_STEP, error.wait);
    this.#waited += wait;
    await sleep(wait, signal);
  }
}
