import type { CloudInfo, PointInput } from '../core/cloud.ts';
import type { ReadOptions } from '../formats/points/point-reader.ts';
import { isPacked, openInput } from './open-input.ts';
import { mergeFacts } from './survey/merge.ts';
import { claimedFacts, type InputFacts } from './survey/survey.ts';

/** Headers that are read at once. */
const HEADERS_AHEAD = 4;

async function claimOf(
  inputs: PointInput[],
  place: number,
  options: ReadOptions,
): Promise<InputFacts | undefined> {
  const input = inputs[place];
  if (input.type !== 'file' || (!options.store && (await isPacked(input.bytes)))) return undefined;
  const reader = await openInput(inputs, place, options, (share) =>
    options.onProgress?.((place + share) / inputs.length / 2),
  );
  return reader.claimed?.box && claimedFacts(reader);
}

/**
 * What the headers say of a scan, if each gives a count and a box, as those of LAS do. They are often wrong, and say nothing
 * of colours or classes. Any fault is left for a pass to find.
 */
export async function headerInfo(
  inputs: PointInput[],
  options: ReadOptions,
): Promise<{ info: CloudInfo; facts: InputFacts[] } | undefined> {
  const facts: InputFacts[] = [];
  try {
    for (
      let count = 1;
      facts.length < inputs.length;
      count = Math.min(HEADERS_AHEAD, inputs.length - facts.length)
    ) {
      const claims = await Promise.all(
        Array.from({ length: count }, (_, i) => claimOf(inputs, facts.length + i, options)),
      );
      if (claims.includes(undefined)) return undefined;
      facts.push(...(claims as InputFacts[]));
    }
    return { info: mergeFacts(facts, inputs), facts };
  } catch {
    options.signal?.throwIfAborted();
    return undefined;
  }
}
