import type { JSX } from 'preact';
import type { ViewInfo } from '../../index.ts';
import { markedShare } from './picture-sheet.ts';
import { valueWords } from './view.ts';
import { describeLengths } from '../shell/wording.ts';

interface LegendProps {
  legend: NonNullable<ViewInfo['legend']>;
  clearance: number | null;
}

/** The colours of the slice or the map as a bar, with the part below the clearance marked as it is in the picture. */
export function Legend({ legend, clearance }: LegendProps): JSX.Element {
  const { min, max, contourStep, colors, clearanceColor, skyColor } = legend;
  return (
    <div class="legend" role="group" aria-label="Legend">
      <div class="ramp" style={{ background: `linear-gradient(to right, ${colors.join()})` }}>
        <div style={{ width: `${100 * markedShare(legend, clearance)}%`, background: clearanceColor }} />
      </div>
      <span>{describeLengths([min])}</span>
      {skyColor ? (
        <span class="hint">
          <span class="swatch" style={{ background: skyColor }} /> open sky
        </span>
      ) : (
        <span class="hint">lines every {describeLengths([contourStep])}</span>
      )}
      <span>
        {describeLengths([max])} {valueWords.value}
      </span>
    </div>
  );
}
