import type { JSX } from 'preact';
import { scaleBar } from './picture-sheet.ts';
import { unitWords, viewInfo } from './view.ts';
import { describeLengths } from '../shell/wording.ts';

export function ScaleBar(): JSX.Element | null {
  const { unitsPerPixel } = viewInfo.value;
  if (!unitsPerPixel) return null;
  const { length, width } = scaleBar(unitsPerPixel);
  return (
    <p class="scale-bar" style={{ width: `${width}px` }}>
      <span class="unseen">Scale bar: </span>
      {describeLengths([length], unitWords.value)}
    </p>
  );
}
