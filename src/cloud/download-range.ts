import {
  CHANGED,
  CUT,
  Exchange,
  failure,
  hasValidator,
  refusal,
  Retries,
  Setback,
  versionOf,
  type Version,
} from './download-exchange.ts';
import { takePlace } from './download-places.ts';

/** One version of a file on a server that answers `Range`. */
export interface RemoteFile extends Version {
  url: URL;
  size: number;
}

const NO_RANGES = 'the server no longer sends the parts of the file that are asked for. Try again.';

/** The first byte, the last byte and the file's size. Across origins the header may be hidden. */
function contentRange({ headers }: Response): number[] | undefined {
  const range = headers.get('Content-Range');
  if (range === null) return undefined;
  return /^bytes (\d+)-(\d+)\/(\d+)$/.exec(range)?.slice(1).map(Number) ?? [NaN, NaN, NaN];
}

/** Makes a request for `range` until `use` gets through its answer, within the limit on downloads. */
async function* persist<Item>(
  url: URL,
  range: () => string,
  signal: AbortSignal | undefined,
  use: (response: Response, exchange: Exchange) => AsyncIterable<Item>,
  hasDelivered: boolean = false,
): AsyncGenerator<Item> {
  const retries = new Retries(hasDelivered);
  const leave = await takePlace(signal);
  try {
    for (let begun = false; ;) {
      signal?.throwIfAborted();
      const exchange = new Exchange();
      try {
        const response = await exchange.send(url, range(), signal);
        begun = true;
        for await (const item of use(response, exchange)) {
          signal?.throwIfAborted();
          retries.progressed();
          yield item;
        }
        return;
      } catch (error) {
        exchange.end();
        await retries.after(error, url, begun, signal);
      } finally {
        exchange.end();
      }
    }
  } finally {
    leave();
  }
}

/** What a partial answer says of its file. `size` is undefined where `Content-Range` is hidden. */
interface Probe extends Version {
  /** The answer's `Content-Length`. */
  length: number | undefined;
  /** The start of the body. */
  bytes: Uint8Array;
}

/**
 * Asks for a range and reads `least` bytes of it, or all if it has fewer. Undefined if the server ignores or
 * refuses the range, or gives nothing by which to tell one version of the file from the next.
 */
export async function probeRange(
  url: URL,
  range: string,
  least: number,
  signal: AbortSignal | undefined,
): Promise<Probe | undefined> {
  async function* use(response: Response, exchange: Exchange): AsyncGenerator<Probe> {
    if (!response.ok && response.status !== 501) {
      const error = refusal(url, response);
      if (error instanceof Setback) throw error;
    }
    const version = versionOf(response);
    const [first, , size] = contentRange(response) ?? [];
    if (response.status !== 206 || !hasValidator(version)) return;
    if (first !== undefined && first !== parseInt(range)) return;
    for await (const bytes of exchange.read(response, least))
      yield { ...version, size, length: version.size, bytes };
  }
  for await (const probe of persist(url, () => range, signal, use)) return probe;
  return undefined;
}

/** Streams bytes that lie within the file, through cuts and passing errors. Fails with code `network`. */
export function downloadRange(
  file: RemoteFile,
  offset: number,
  length: number,
  signal: AbortSignal | undefined,
): AsyncIterable<Uint8Array> {
  const end = offset + length;
  let at = offset;
  async function* use(response: Response, exchange: Exchange): AsyncGenerator<Uint8Array> {
    checkAnswer(file, response, at, end);
    for await (const piece of exchange.read(response, 0)) {
      if (at + piece.length > end) throw failure(file.url, NO_RANGES);
      at += piece.length;
      if (piece.length > 0) yield piece;
      if (at === end) return;
    }
    throw new Setback(CUT);
  }
  return persist(file.url, () => `${at}-${end - 1}`, signal, use, true);
}

function checkAnswer(file: RemoteFile, response: Response, start: number, end: number): void {
  if (response.status === 416) throw failure(file.url, CHANGED);
  if (!response.ok) throw refusal(file.url, response);
  const { size: length, etag, modified } = versionOf(response);
  if (etag !== file.etag || modified !== file.modified) throw failure(file.url, CHANGED);
  if (response.status !== 206) throw new Setback(NO_RANGES);
  const range = contentRange(response);
  if (range && range[2] !== file.size) throw failure(file.url, CHANGED);
  // Where the range is hidden, only the exact length shows that the server took it as it was meant.
  if (range ? range[0] !== start : length !== end - start) throw new Setback(NO_RANGES);
}
