import {
  CHANGED,
  CUT,
  Exchange,
  failure,
  hasValidator,
  parse,
  refusal,
  Retries,
  Setback,
  versionOf,
  type Version,
} from './download-exchange.ts';
import { takePlace } from './download-places.ts';
import { Trail } from './download-trail.ts';

/** Bytes that are held back until it is clear that they are no web page. */
const SNIFF_BYTES = 512;

interface DownloadOptions {
  /** The download then rejects with its reason. */
  signal?: AbortSignal;
  /** In bytes. `total` is undefined while the server has not given a size that can be right. */
  onProgress?(received: number, total: number | undefined): void;
  /** Told, before each piece, what the server said of the file. */
  onVersion?(version: Version): void;
  /** The bytes that an earlier download got. Only those after them are given. */
  begun?: { version: Version; pieces: AsyncIterable<Uint8Array> };
}

/** A download, across its requests. */
interface Transfer {
  url: URL;
  signal: AbortSignal | undefined;
  trail: Trail;
  version?: Version;
}

/** A partial answer that cannot be shown to continue the bytes already passed on. */
class UnprovenRange extends Error {}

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
  const changed = (): Error => failure(url, CHANGED);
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
    const response = await exchange.send(url, start > 0 ? `${start}-` : undefined, transfer.signal);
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
 * It waits while four other downloads run, and holds its own place until it ends, is left or is aborted.
 */
export async function* download(url: string, options: DownloadOptions = {}): AsyncIterable<Uint8Array> {
  const { signal, begun } = options;
  const trail = new Trail();
  const transfer: Transfer = { url: parse(url), signal, trail, version: begun?.version };
  for await (const piece of begun?.pieces ?? []) trail.add(piece);
  const retries = new Retries(trail.length > 0);
  let mayRange = true;
  const leave = await takePlace(signal);
  try {
    for (;;) {
      signal?.throwIfAborted();
      try {
        for await (const piece of request(transfer, mayRange && !retries.doubtsRange)) {
          signal?.throwIfAborted();
          if (piece.length === 0) continue;
          retries.progressed();
          trail.add(piece);
          options.onProgress?.(trail.length, transfer.version?.size);
          options.onVersion?.(transfer.version!);
          yield piece;
        }
        return;
      } catch (error) {
        if (error instanceof UnprovenRange) mayRange = false;
        else await retries.after(error, transfer.url, transfer.version !== undefined, signal);
      }
    }
  } finally {
    leave();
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
