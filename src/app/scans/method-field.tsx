import type { JSX } from 'preact';
import { changeSettings, settings, type Settings } from './settings.ts';
import { METHODS } from '../shell/wording.ts';
import { ChoiceField } from '../controls/fields.tsx';

type Method = Settings['update'];

const CHOICES = Object.entries(METHODS) as [Method, string][];

/** What each method gives, and what it costs. */
const TRADE_OFFS: Record<Method, string> = {
  'nearest-point': 'The fastest. Within a third of a grid spacing, and mostly far closer.',
  exact:
    'The true nearest point at every grid point. Runs on the processor: about as fast on real scans, ' +
    'but several times slower on dense, smooth surfaces.',
  godunov: 'The classic solution of the eikonal equation. Up to about two grid spacings too high.',
};

/** The choice of method, with words on the one chosen. */
export function MethodField(): JSX.Element {
  const { update } = settings.value;
  return (
    <ChoiceField
      id="update"
      label="Method"
      value={update}
      choices={CHOICES}
      hint={TRADE_OFFS[update]}
      onChange={(chosen) => changeSettings({ update: chosen })}
    />
  );
}
