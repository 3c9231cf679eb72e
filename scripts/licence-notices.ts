import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { Plugin } from 'vite';

const PACKAGE_FOLDER = /^[^\0].*\/node_modules\/(@[^/]+\/)?[^/]+/;
/** The table of EPSG codes in src is made from this package. */
const TABLE_SOURCE = '@esri/proj-codes';
const APACHE_LAST_LINE = 'END OF TERMS AND CONDITIONS';

/** laz-perf names this licence but does not ship it. Comlink's copy has the same terms. */
function apacheTerms(): string {
  const text = readFileSync(createRequire(import.meta.url).resolve('comlink/LICENSE'), 'utf8');
  return text.slice(0, text.indexOf(APACHE_LAST_LINE)) + APACHE_LAST_LINE;
}

function notice(folder: string): string {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8'));
  if (texts.length === 0 && license === 'Apache-2.0') texts.push(apacheTerms());
  if (texts.length === 0) throw new Error(`${name} is bundled, but has no licence text to ship with it.`);
  return `${'='.repeat(80)}\n${name} ${version} (${license})\n\n${texts.join('\n').trimEnd()}\n`;
}

/**
 * Plugins that ship the licences of bundled packages. Give `collect` to every build, a worker's too, and
 * `emit` to the one that ends last. `others` names packages that reach the output by another way.
 */
export function licenceNotices(others: string[] = []): { collect: () => Plugin; emit: () => Plugin } {
  const { resolve } = createRequire(import.meta.url);
  const folders = new Set(
    [...others, TABLE_SOURCE].map((name) => dirname(resolve(`${name}/package.json`)).replaceAll('\\', '/')),
  );
  return {
    collect: () => ({
      name: 'isofront:collect-licences',
      renderChunk(_code, chunk) {
        for (const id of chunk.moduleIds) {
          const folder = PACKAGE_FOLDER.exec(id.replaceAll('\\', '/'))?.[0];
          if (folder) folders.add(folder);
        }
      },
    }),
    emit: () => ({
      name: 'isofront:emit-licences',
      generateBundle() {
        const source = ['isofront bundles these packages.\n', ...[...folders].sort().map(notice)].join('\n');
        this.emitFile({ type: 'asset', fileName: 'third-party-licenses.txt', source });
      },
    }),
  };
}
