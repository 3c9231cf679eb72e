import type { JSX } from 'preact';
import type { CloudInfo } from '../../index.ts';
import { describeCrs, describeLengths } from '../shell/wording.ts';
import { Facts } from '../controls/facts.tsx';
import { Warnings } from '../controls/warnings.tsx';

/** What a file holds. */
export function CloudFacts({ info }: { info: CloudInfo }): JSX.Element {
  const { min, max } = info.local ?? info;
  const sides = max.map((end, axis) => end - min[axis]);
  const facts = [
    ['Points', info.points.toLocaleString('en')],
    ['Size', describeLengths(sides, info.local ? 'metre' : info.unit)],
    ['Format', `${info.format.toUpperCase()}, ${info.hasColor ? 'in colour' : 'no colour'}`],
    ...(info.crs ? [['Coordinates', describeCrs(info.crs)]] : []),
  ];
  return (
    <>
      <Facts facts={facts} />
      <Warnings warnings={info.warnings} />
    </>
  );
}
