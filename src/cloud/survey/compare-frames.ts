import { IsofrontError } from '../../core/errors.ts';
import { canonicalCode, fingerprintOfCode } from '../../formats/points/epsg.ts';
import { quoted } from '../../formats/points/point-reader.ts';
import { heightScaleOf } from '../../formats/points/units.ts';
import { fingerprintOf, type Fingerprint } from '../../formats/points/wkt-fingerprint.ts';
import { epsgCodeOf, systemsIn } from '../../formats/points/wkt-tree.ts';
import type { InputFacts } from './survey.ts';

const REMEDY = 'so they cannot make one cloud. Reproject them to one CRS, or solve each by itself.';

/** What a CRS can be told by, however it is written. */
interface System {
  /** The first input that has it. */
  input: string;
  label: string;
  /** Its own description, without white space. */
  text: string;
  code?: number;
  fingerprint?: Fingerprint;
}

function systemOfCode(code: number, input: string): System {
  const label = `EPSG:${code}`;
  return { input, label, text: label, code: canonicalCode(code), fingerprint: fingerprintOfCode(code) };
}

function systemOf(crs: string, input: string): System {
  const { main } = systemsIn(crs) ?? {};
  const code = main ? epsgCodeOf(main) : Number(/^EPSG:(\d+)$/.exec(crs)?.[1]);
  if (code) return systemOfCode(code, input);
  const text = crs.slice(main?.start, main?.end).replace(/\s/g, '');
  return { input, label: quoted(main?.values[0] ?? crs), text, fingerprint: main && fingerprintOf(main) };
}

/** Undefined where their descriptions do not settle it. */
function areSame(a: System, b: System): boolean | undefined {
  if (a.text === b.text) return true;
  if (a.code && b.code) return a.code === b.code;
  const [one, other] = [a.fingerprint, b.fingerprint];
  if (!one || !other) return undefined;
  if (one.projection === other.projection) return one.datum === other.datum || undefined;
  // Only a description in WKT can be in doubt.
  return (a.code || one.isDecisive) && (b.code || other.isDecisive) ? false : undefined;
}

/** Each value that the inputs have, with the name of the first that has it. */
function distinct<Value>(values: (Value | undefined)[], names: string[]): [Value, string][] {
  const found = new Map<Value, string>();
  for (const [place, value] of values.entries())
    if (value !== undefined && !found.has(value)) found.set(value, names[place]);
  return [...found];
}

/** Refuses systems that differ, and gives a warning for the first two that may. */
function compareSystems(systems: System[], what: string): string[] {
  let doubt: string | undefined;
  for (const [place, a] of systems.entries())
    for (const b of systems.slice(place + 1)) {
      const verdict = areSame(a, b);
      if (verdict) continue;
      const [both, labels] = [`${a.input} and ${b.input}`, `${a.label} and ${b.label}`];
      if (verdict === false)
        throw new IsofrontError('ambiguous-input', `${both} are in different ${what}, ${labels}, ${REMEDY}`);
      doubt ??= `${both} describe their CRS differently, as ${labels}. They were joined as they are: check that they line up.`;
    }
  return doubt ? [doubt] : [];
}

function unitsOf({ degrees, info: { unit, heightUnit } }: InputFacts): string {
  const across = degrees ? `degrees with the ${degrees.swapped ? 'latitude' : 'longitude'} first` : unit;
  return `${across ?? 'no stated unit'}${heightUnit ? `, z in ${heightUnit}` : ''}`;
}

/** Refuses clouds that cannot be in one frame, and warns of those that may not be. */
export function compareFrames(clouds: InputFacts[], names: string[]): string[] {
  const among = <Value>(trait: (cloud: InputFacts) => Value | undefined): [Value, string][] =>
    distinct(clouds.map(trait), names);
  const warnings = compareSystems(
    among(({ info }) => info.crs).map(([crs, input]) => systemOf(crs, input)),
    'coordinate systems',
  );
  compareSystems(
    among(({ verticalCode }) => verticalCode).map(([code, input]) => systemOfCode(code, input)),
    'systems of heights',
  );
  for (const trait of [
    ({ degrees, info }: InputFacts): string => JSON.stringify(degrees ?? heightScaleOf(info)),
    ({ info }: InputFacts): string | undefined => info.unit,
  ]) {
    const traits = clouds.map(trait);
    const first = traits.findIndex((value) => value !== undefined);
    const other = traits.findIndex((value) => value !== undefined && value !== traits[first]);
    if (other < 0) continue;
    const units = `${unitsOf(clouds[first])}; ${unitsOf(clouds[other])}`;
    const message = `${names[first]} and ${names[other]} are not in the same units (${units}), ${REMEDY}`;
    throw new IsofrontError('ambiguous-input', message);
  }
  return warnings;
}
