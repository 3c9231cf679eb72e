import { IsofrontError } from '../core/errors.ts';
import { joined, Trail } from './download-trail.ts';

/** Milliseconds before each retry. New bytes start the list again, up to `MOST_RETRIES` in all. */
const BACKOFF = [250, 500, 1000, 2000];
const MOST_RETRIES = 100;
/** The most milliseconds that a server's `Retry-After` is given. */
const LONGEST_WAIT = 10_000;
/** Milliseconds without a byte after which a connection counts as cut. */
const STALL = 20_000;
/** Bytes that are held back until it is clear that they are no web page. */
const SNIFF_BYTES = 512;

const CUT = 'the connection was cut again and again. Check the network and try again.';

interface DownloadOptions {
  /** The download then rejects with its reason. */
  signal?: AbortSignal;
  /** In bytes. `total` is undefined while the server has not given a size that can be right. */
  onProgress?(received: number, total: number | undefined): void;
}

/** What the latest whole answer said of the file. */
interface Version {
  size: number | undefined;
  etag: string | null;
  modified: string | null;
}

/** A download, across its requests. */
interface Transfer {
  url: URL;
  signal: AbortSignal | undefined;
  trail: Trail;
  version?: Version;
}

/** A failure that another request may not meet. */
class Setback extends Error {
  /** Milliseconds that the server asked to be left alone. */
  wait = 0;
}

/** A partial answer that cannot be shown to continue the bytes already passed on. */
class UnprovenRange extends Error {}

/** Names the URL without its credentials and query, which may be secret. */
function failure(url: URL, reason: string): IsofrontError {
  const place = /^https?:$/.test(url.protocol) ? url.origin + url.pathname : `The ${url.protocol} URL`;
  return new IsofrontError('network', `${place} could not be downloaded: ${reason}`);
}

function parse(url: string): URL {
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

function refusal(url: URL, { status, headers }: Response): Error {
  const answered = `the server answered with status ${status}.`;
  if (status >= 500 || status === 429 || status === 408) {
    const wait = Math.min(LONGEST_WAIT, 1000 * Number(headers.get('Retry-After')) || 0);
    return Object.assign(new Setback(`${answered} Try again later.`), { wait });
  }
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

function versionOf(response: Response): Version {
  const { headers } = response;
  return { size: lengthOf(response), etag: headers.get('ETag'), modified: headers.get('Last-Modified') };
}

/** A weak tag allows the bytes to differ. */
function hasValidator({ etag, modified }: Version): boolean {
  return etag === null ? modified !== null : !etag.startsWith('W/');
}

/** The file's size, if a partial answer is of the same version and starts at `start`. */
function provenSize(response: Response, known: Version, start: number): number {
  const { size: length, etag, modified } = versionOf(response);
  const range = response.headers.get('Content-Range');
  let size: number;
  if (range === null) {
    // Across origins the header is hidden unless the server exposes it, but the length never is.
    size = known.size === undefined ? NaN : start + (length ?? NaN);
  } else {
    const [, first, whole] = /^bytes (\d+)-\d+\/(\d+)$/.exec(range) ?? [];
    size = Number(first) === start ? Number(whole) : NaN;
  }
  if (size === (known.size ?? size) && etag === known.etag && modified === known.modified) return size;
  throw new UnprovenRange();
}

/** Goes by the bytes, since some servers call every file that they do not know HTML. */
function isWebPage(head: Uint8Array, { headers }: Response): boolean {
  const text = new TextDecoder().decode(head.subarray(0, SNIFF_BYTES)).trimStart();
  if (/html/i.test(headers.get('Content-Type') ?? '')) return text.startsWith('<');
  return /^(<!--.*?-->\s*|<\?xml.*?>\s*)?<(!doctype html|html|head|body)\b/is.test(text);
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
class Exchange {
  readonly #ending = new AbortController();

  send({ url, signal }: Transfer, start: number): Promise<Response> {
    // `If-Range` would need a CORS preflight, which many servers fail. The answer's validators are compared instead.
    const headers = start > 0 ? { Range: `bytes=${start}-` } : undefined;
    const signals = [this.#ending.signal, ...(signal ? [signal] : [])];
    return this.#timed(
      fetch(url, { headers, cache: 'no-store', signal: AbortSignal.any(signals) }),
      unreachable,
    );
  }

  /** The body, whose first piece has at least `least` bytes unless it is the only one. */
  async *read({ body }: Response, least: number): AsyncGenerator<Uint8Array> {
    const reader = body?.getReader();
    let head: Uint8Array | undefined = new Uint8Array();
    while (reader) {
      const { done, value } = await this.#timed(reader.read(), () => CUT);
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
  #timed<T>(waiting: Promise<T>, explain: () => string): Promise<T> {
    return new Promise((resolve, reject) => {
      const stalled = `the server sent nothing for ${STALL / 1000} seconds. Check the network and try again.`;
      const timer = setTimeout(() => reject(new Setback(stalled)), STALL);
      void waiting.then(resolve, () => reject(new Setback(explain()))).finally(() => clearTimeout(timer));
    });
  }
}

/** The new bytes of a partial answer, which must begin with the trail's tail. */
async function* restOfRange(
  transfer: Transfer,
  exchange: Exchange,
  response: Response,
  start: number,
): AsyncGenerator<Uint8Array> {
  const { trail, version } = transfer;
  const size = provenSize(response, version!, start);
  version!.size = size;
  let overlap: Uint8Array | undefined = trail.tail;
  for await (const piece of exchange.read(response, overlap.length)) {
    if (overlap?.some((byte, i) => byte !== piece[i])) throw new UnprovenRange();
    const fresh = piece.subarray(overlap?.length ?? 0);
    if (trail.length + fresh.length > size) throw new UnprovenRange();
    overlap = undefined;
    yield fresh;
  }
  if (trail.length < size) throw new Setback(CUT);
}

/** The new bytes of a whole answer, which must begin with all that were passed on before. */
async function* restOfWhole(
  transfer: Transfer,
  exchange: Exchange,
  response: Response,
): AsyncGenerator<Uint8Array> {
  const { url, trail } = transfer;
  const changed = (): Error => failure(url, 'the file changed on the server meanwhile. Try again.');
  const version = versionOf(response);
  const repeated = new Trail();
  let seen = 0;
  let caughtUp = false;
  for await (const piece of exchange.read(response, SNIFF_BYTES)) {
    if (seen === 0 && isWebPage(piece, response)) {
      const remedy = 'Use a link straight to the file, and sign in to the network if it asks you to.';
      throw failure(url, `the server sent a web page (HTML), not a point cloud. ${remedy}`);
    }
    seen += piece.length;
    const old = caughtUp ? 0 : trail.length - repeated.length;
    if (!caughtUp) {
      repeated.add(piece.subarray(0, old));
      if (repeated.length < trail.length) continue;
      if (!repeated.equals(trail)) throw changed();
      caughtUp = true;
      transfer.version = version;
    }
    // Across origins `Content-Encoding` is hidden, so the length may be that of a compressed body.
    if (seen > (version.size ?? Infinity)) version.size = undefined;
    yield piece.subarray(old);
  }
  // For the same reason a short body proves nothing there, and the browser's own check of the length decides.
  if (seen < (version.size ?? 0) && response.type !== 'cors') throw new Setback(CUT);
  if (!caughtUp) throw changed();
}

/** Makes one request, and gives the bytes that follow the trail. */
async function* request(transfer: Transfer, mayRange: boolean): AsyncGenerator<Uint8Array> {
  const { url, trail, version } = transfer;
  const start = mayRange && version && hasValidator(version) ? trail.length - trail.tail.length : 0;
  const exchange = new Exchange();
  try {
    const response = await exchange.send(transfer, start);
    if (start > 0 && response.status === 206) yield* restOfRange(transfer, exchange, response, start);
    else if (start > 0 && response.status === 416) throw new UnprovenRange();
    else if (response.ok && response.status !== 206) yield* restOfWhole(transfer, exchange, response);
    else throw refusal(url, response);
  } finally {
    exchange.end();
  }
}

/**
 * Streams the file at an absolute URL in bounded memory, through cuts and passing server errors. The pieces
 * belong to the caller, and are all of one version of the file. Fails with code `network`.
 */
export async function* download(url: string, options: DownloadOptions = {}): AsyncIterable<Uint8Array> {
  const { signal } = options;
  const trail = new Trail();
  const transfer: Transfer = { url: parse(url), signal, trail };
  let mayRange = true;
  for (let retries = 0, fruitless = 0; ; retries++) {
    signal?.throwIfAborted();
    try {
      // The last try is a plain one, in case it is the `Range` header that the server cannot take.
      for await (const piece of request(transfer, mayRange && fruitless < BACKOFF.length)) {
        signal?.throwIfAborted();
        if (piece.length === 0) continue;
        fruitless = 0;
        trail.add(piece);
        options.onProgress?.(trail.length, transfer.version?.size);
        yield piece;
      }
      return;
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof UnprovenRange) {
        mayRange = false;
        continue;
      }
      if (!(error instanceof Setback)) throw error;
      const hopeless = fruitless === BACKOFF.length || retries >= MOST_RETRIES;
      if (hopeless || (!transfer.version && isOffline())) throw failure(transfer.url, error.message);
      await sleep(Math.max(BACKOFF[fruitless++], error.wait), signal);
    }
  }
}

/** The last part of a URL's path, decoded; the host if there is none. It never holds the query. */
export function fileNameOf(url: string): string {
  const { protocol, pathname, hostname } = parse(url);
  if (!/^https?:$/.test(protocol)) return 'download';
  const name = pathname.split('/').findLast(Boolean) ?? hostname;
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}
