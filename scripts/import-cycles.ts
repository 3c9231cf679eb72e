// Fails if modules import one another in a ring. Imports of types and dynamic imports count too.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';

const FOLDERS = ['src', 'bench', 'scripts', 'tests'];

function importsOf(file: string): string[] {
  const { importedFiles } = ts.preProcessFile(readFileSync(file, 'utf8'));
  const paths = importedFiles.map(({ fileName }) => fileName).filter((path) => path.startsWith('.'));
  return [...new Set(paths)].map((path) => join(dirname(file), path));
}

const unvisited = new Set(
  FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((name) => /\.(tsx?|js)$/.test(name))
      .map((name) => join(folder, name)),
  ),
);

function visit(file: string, importers: string[]): void {
  if (importers.includes(file)) {
    console.error(`Import cycle: ${[...importers.slice(importers.indexOf(file)), file].join(' -> ')}`);
    process.exitCode = 1;
  } else if (unvisited.delete(file)) {
    for (const imported of importsOf(file)) visit(imported, [...importers, file]);
  }
}

for (const file of unvisited) visit(file, []);
