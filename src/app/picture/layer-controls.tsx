import type { JSX } from 'preact';
import type { ViewInfo } from '../../index.ts';
import { showsTimes } from '../queue/jobs.ts';
import { changeLayers, layers } from './layers.ts';
import { isFlat, onlySlice, thinAxis, viewInfo } from './view.ts';
import { Legend } from './legend.tsx';
import { LengthBox, LengthSlider } from '../controls/length-inputs.tsx';
import { Segments } from '../controls/segments.tsx';

const AXES = { x: 'X', y: 'Y', z: 'Z' };

function SurfaceRow({ drawn }: { drawn: NonNullable<ViewInfo['offset']> }): JSX.Element {
  const { offset } = layers.value;
  return (
    <div class="control">
      <label for="offset">Distance from scan</label>
      <LengthSlider
        {...drawn}
        id="offset"
        label="Exact distance"
        value={offset === 'auto' ? drawn.value : offset}
        power={2}
        onChange={(to) => changeLayers({ offset: to })}
      />
    </div>
  );
}

function SliceRow({
  drawn: { min, max, position: drawnAt },
}: {
  drawn: NonNullable<ViewInfo['slice']>;
}): JSX.Element {
  const { axis, position } = layers.value;
  return (
    <div class="control">
      <span class="slice-axis">
        <label for="position">Slice at</label>
        <Segments
          label="Axis of the slice"
          choices={AXES}
          value={axis}
          onChange={(to) => changeLayers({ axis: to, position: 'auto' })}
        />
      </span>
      <LengthSlider
        id="position"
        label="Exact position"
        value={position === 'auto' ? drawnAt : position}
        min={min}
        max={max}
        power={1}
        onChange={(to) => changeLayers({ position: to })}
      />
    </div>
  );
}

/** The sliders and the legend of the layers that are on. */
export function LayerControls(): JSX.Element {
  const { offset, slice, legend } = viewInfo.value;
  const { scan } = layers.value;
  const isMap = legend?.skyColor !== undefined;
  const threshold = isMap ? 'lowest' : 'clearance';
  const clearance = layers.value[threshold];
  const sliced = layers.value.slice || onlySlice.value;
  const marking = `Mark ${isMap ? 'lower' : showsTimes.value ? 'sooner' : 'closer'} than`;
  return (
    <div class="floating controls">
      {scan === 'surface' && !isFlat.value && offset && <SurfaceRow drawn={offset} />}
      {sliced && slice && !thinAxis.value && <SliceRow drawn={slice} />}
      {(sliced || isMap) && legend && (
        <div class="control key">
          <Legend legend={legend} clearance={clearance} />
          <label class="clearance">
            {marking}
            <LengthBox
              label={marking}
              ofField
              value={clearance}
              placeholder="off"
              onChange={(to) => changeLayers({ [threshold]: to !== null && to > 0 ? to : null })}
            />
          </label>
        </div>
      )}
    </div>
  );
}
