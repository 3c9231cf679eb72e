/** Our name for each unit of length, its metres, and how files spell it, in lower case and with letters only. */
const UNITS: readonly [name: string, metres: number, spellings?: RegExp][] = [
  ['metre', 1, /^(m|met(re|er)s?)$/],
  ['foot', 0.3048, /^((international|intl?)?(ft|foot|feet)|(ft|foot|feet)(international|intl?))$/],
  ['US survey foot', 1200 / 3937, /^((us|ussurvey|survey)(ft|foot|feet)|(ft|foot|feet)us(survey)?)$/],
  ['micrometre', 1e-6, /^(um|microns?|micromet(re|er)s?)$/],
  ['millimetre', 0.001, /^(mm|millimet(re|er)s?)$/],
  ['centimetre', 0.01, /^(cm|centimet(re|er)s?)$/],
  ['decimetre', 0.1, /^(dm|decimet(re|er)s?)$/],
  ['kilometre', 1000, /^(km|kilomet(re|er)s?)$/],
  ['inch', 0.0254, /^(in|inch(es)?)$/],
  ['yard', 0.9144, /^(yd|yards?)$/],
  ['fathom', 1.8288, /^fathoms?$/],
  ['German legal metre', 1.0000135965],
  ['British foot (1936)', 0.3048007491],
  ["Clarke's foot", 0.3047972654],
  ["Clarke's yard", 0.9143917962],
  ["Clarke's link", 0.201166195164],
  ['Gold Coast foot', 0.3047997101815088],
  ['Indian yard', 0.9143985307444408],
  ['Sears foot', 0.3047994715386762],
  ['Sears yard', 0.9143984146160287],
  ['Sears chain', 20.11676512155263],
  ['truncated Sears chain', 20.116756],
  ['Benoit chain', 20.11678249437587],
];

/** Units that differ by less than this, as the feet do, distort nothing. */
const ALIKE = 2e-5;

/** Our name for the unit that is this many metres long. The two usual feet differ by two parts in a million. */
export function unitOfLength(metres: number | undefined): string | undefined {
  const errors = UNITS.map(([, length]) => Math.abs((metres ?? 0) / length - 1));
  const least = Math.min(...errors);
  return least < 5e-7 ? UNITS[errors.indexOf(least)][0] : undefined;
}

function findUnit(text: string = ''): (typeof UNITS)[number] | undefined {
  const letters = text.toLowerCase().replace(/[\s_.()-]/g, '');
  return UNITS.find(([name, , spellings]) => name === text || spellings?.test(letters));
}

/** Our name for a unit as a file spells it, such as `ftUS` or `Meter`. */
export function unitNamed(text: string | undefined): string | undefined {
  return findUnit(text)?.[0];
}

/** The length of a unit in metres, if it is one that we know. */
export function metresIn(unit: string | undefined): number | undefined {
  return findUnit(unit)?.[1];
}

/** What turns z into the unit of x and y. It is 1 where they are alike, or where either is not known. */
export function heightScaleOf({ unit, heightUnit }: { unit?: string; heightUnit?: string }): number {
  const scale = (metresIn(heightUnit) ?? NaN) / (metresIn(unit) ?? NaN);
  return Math.abs(scale - 1) > ALIKE ? scale : 1;
}
