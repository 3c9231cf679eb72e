import type { JSX } from 'preact';
import { changeLayers, layers } from '../picture/layers.ts';
import { attempt } from './notice.ts';
import { isFlat, onlySlice, view } from '../picture/view.ts';
import { shownMap } from '../queue/jobs.ts';
import { Action } from '../controls/action.tsx';
import { Icon, IconButton, type IconName } from '../controls/icon.tsx';
import { PictureHelp } from '../picture/picture-help.tsx';
import { PictureOptions } from '../picture/picture-options.tsx';

interface LayerProps {
  icon: IconName;
  label: string;
  title: string;
  on: boolean;
  disabled: boolean;
  toggle: () => void;
}

function Layer({ icon, label, title, on, disabled, toggle }: LayerProps): JSX.Element {
  return (
    <button class="layer" title={title} aria-pressed={on} disabled={disabled} onClick={toggle}>
      <Icon name={icon} />
      {label}
    </button>
  );
}

/** The layers, and the commands that act on the whole picture. */
export function Toolbar({ save }: { save: () => Promise<void> }): JSX.Element {
  const { scan, slice } = layers.value;
  const scanAs = (kind: 'points' | 'surface'): Pick<LayerProps, 'icon' | 'on' | 'disabled' | 'toggle'> => ({
    icon: kind,
    on: scan === kind && !onlySlice.value,
    disabled: onlySlice.value,
    toggle: () => changeLayers({ scan: scan === kind ? undefined : kind }),
  });
  return (
    <div class="toolbar">
      <div class="floating" role="group" aria-label="Layers">
        <Layer {...scanAs('points')} label="Points" title="The scan as it was measured" />
        <Layer {...scanAs('surface')} label="Surface" title="Every place at one distance from the scan" />
        <Layer
          icon="slice"
          label="Slice"
          title="A cut through the field, coloured by its values"
          on={(slice || onlySlice.value) && !shownMap.value}
          disabled={onlySlice.value || !!shownMap.value}
          toggle={() => changeLayers({ slice: !slice })}
        />
      </div>
      <div class="floating" role="group" aria-label="Picture commands">
        <IconButton
          icon="fit"
          label="Fit to view"
          onClick={() => void attempt(async () => view.value?.fit())}
        />
        <Action icon="camera" label="Save as PNG" busyLabel="Saving…" run={save} />
        {!isFlat.value && <PictureOptions />}
        <PictureHelp />
      </div>
    </div>
  );
}
