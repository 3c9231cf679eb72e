import type { JSX } from 'preact';
import { changeLayers, layers, turnUp } from './layers.ts';
import { IconButton } from '../controls/icon.tsx';
import { Option } from '../controls/option.tsx';

/** The switches that are seldom needed, behind a button. */
export function PictureOptions(): JSX.Element {
  const { quality, up, activeBricks, color } = layers.value;
  return (
    <>
      <IconButton icon="options" label="Picture options" opens="picture-options" />
      <div id="picture-options" class="popover" popover="auto">
        <h2>Picture options</h2>
        <Option
          label="Best quality"
          hint="Switch off if the picture is slow to turn."
          on={quality === 'high'}
          onChange={(on) => changeLayers({ quality: on ? 'high' : 'fast' })}
        />
        <Option
          label="Colour by height"
          hint="For a scan whose own colours are dark or flat."
          on={color === 'height'}
          onChange={(on) => changeLayers({ color: on ? 'height' : 'scan' })}
        />
        <Option
          label="Y is up"
          hint="For a scan that lies on its side."
          on={up === 'y'}
          onChange={(on) => turnUp(on ? 'y' : 'z')}
        />
        <Option
          label="Show the work under way"
          hint="Outlines the parts that a running job is measuring."
          on={activeBricks}
          onChange={(on) => changeLayers({ activeBricks: on })}
        />
      </div>
    </>
  );
}
