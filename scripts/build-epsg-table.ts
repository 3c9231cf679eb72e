// Writes the table of EPSG codes from @esri/proj-codes: node scripts/run.js scripts/build-epsg-table.ts
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { unitOfLength } from '../src/formats/points/units.ts';
import { fingerprintOf } from '../src/formats/points/wkt-fingerprint.ts';
import { axisUnitOf, childOf, systemsIn } from '../src/formats/points/wkt-tree.ts';

const TABLE = new URL('../src/formats/points/epsg-table.ts', import.meta.url);
const LINE = 108;
/** Higher codes are Esri's own, and so are the low ones that it has replaced by them. */
const LAST_CODE = 32766;

interface Entry {
  wkid: number;
  latestWkid: number;
  wkt: string;
}

const require = createRequire(import.meta.url);
const definitions = new Map<number, string>();
for (const list of ['projcs', 'geogcs', 'vertcs']) {
  const [entries] = Object.values<Entry[]>(require(`@esri/proj-codes/pe_list_${list}.json`));
  for (const { wkid, latestWkid, wkt } of entries.filter((entry) => entry.latestWkid <= LAST_CODE))
    for (const code of [wkid, latestWkid])
      if (code <= LAST_CODE && (code === wkid || !definitions.has(code))) definitions.set(code, wkt);
}

const codesByUnit = new Map<number, number[]>();
const fingerprints = new Map<number, string>();
const firstCodes = new Map<string, number>();
const aliases: string[] = [];
for (const [code, wkt] of [...definitions].sort(([a], [b]) => a - b)) {
  const { main, kind, vertical } = systemsIn(wkt)!;
  if (kind !== 'geographic') {
    const metres = Number(axisUnitOf(main ?? vertical)!.values[1]);
    if (!unitOfLength(metres)) throw new Error(`EPSG:${code} has a unit of ${metres} m: add it to units.ts.`);
    codesByUnit.set(metres, [...(codesByUnit.get(metres) ?? []), code]);
  }
  const fingerprint = main && fingerprintOf(main);
  if (fingerprint) fingerprints.set(code, fingerprint.projection + fingerprint.datum);

  const essence = main
    ? wkt
        .replace(/(PROJCS|GEOGCS)\["[^"]*"|,LINUNIT\[[^\]]*\]/g, '')
        .replace('Gauss_Kruger', 'Transverse_Mercator')
    : `${childOf(vertical, /DATUM$/)!.values[0]} ${wkt.includes('"Direction",-1') ? 'down' : 'up'}`;
  if (firstCodes.has(essence)) aliases.push(`${code}=${firstCodes.get(essence)}`);
  else firstCodes.set(essence, code);
}

function rangesOf(codes: number[]): string[] {
  const ranges: number[][] = [];
  for (const code of codes) {
    const last = ranges.at(-1);
    if (last?.at(-1) === code - 1) last[1] = code;
    else ranges.push([code]);
  }
  return ranges.map((range) => range.join('-'));
}

/** A template literal of the words, in lines. */
function literal(words: string[], separator = ' '): string {
  const lines: string[] = [];
  for (const word of words)
    if (lines.length > 0 && lines.at(-1)!.length + word.length < LINE)
      lines[lines.length - 1] += separator + word;
    else lines.push(word);
  return lines.length > 1 ? `\`\n${lines.join('\n')}\`` : `'${lines[0]}'`;
}

const { version } = require('@esri/proj-codes/package.json');
const units = [...codesByUnit].map(([metres, codes]) => `  [${metres}, ${literal(rangesOf(codes))}],`);
writeFileSync(
  TABLE,
  `// Written by scripts/build-epsg-table.ts from @esri/proj-codes ${version} (Apache-2.0). Do not edit.

/** Metres in a unit, and the projected and vertical systems that have it. */
// prettier-ignore
export const CODES_BY_UNIT: readonly [metres: number, codes: string][] = [
${units.join('\n')}
];

/** Codes, each with the lowest that means the same. */
export const ALIASES: string = ${literal(aliases)};

/** The projected and geographic systems. */
export const HORIZONTAL_CODES: string = ${literal(rangesOf([...fingerprints.keys()]))};

/** Four characters for each of those, in their order. */
export const FINGERPRINTS: string = ${literal([...fingerprints.values()], '')};
`,
);
