import type { JSX } from 'preact';
import type { CloudInfo } from '../../index.ts';
import { describeCrs, describeLengths } from '../shell/wording.ts';
import { Facts } from '../controls/facts.tsx';
import { Warnings } from '../controls/warnings.tsx';
import { certaintyOf } from './certainty.ts';

const SOURCES = {
  counted: undefined,
  header: 'The count and size are from the file’s header. The job checks them as it reads.',
  guess: 'Only the first points were read, so the count is rough and the scan may be much larger.',
};

/** What a file holds. */
export function CloudFacts({ info }: { info: CloudInfo }): JSX.Element {
  const { min, max } = info.local ?? info.converted ?? info;
  const sides = max.map((end, axis) => end - min[axis]);
  const size = describeLengths(sides, info.local ? 'metre' : info.unit);
  const certainty = certaintyOf(info);
  const isGuess = certainty === 'guess';
  const count = info.points.toLocaleString('en', isGuess ? { maximumSignificantDigits: 2 } : {});
  const facts = [
    ['Points', isGuess ? `Roughly ${count}` : count],
    ['Size', isGuess ? `At least ${size}` : size],
    ['Format', `${info.format.toUpperCase()}, ${info.hasColor ? 'in colour' : 'no colour'}`],
    ...(info.crs ? [['Coordinates', describeCrs(info.crs)]] : []),
  ];
  return (
    <>
      <Facts facts={facts} />
      {SOURCES[certainty] && <p class="hint">{SOURCES[certainty]}</p>}
      <Warnings warnings={info.warnings} />
    </>
  );
}
