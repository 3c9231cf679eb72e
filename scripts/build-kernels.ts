// Compiles kernels/ to WebAssembly, and writes that as a module which the worker and the command line inline.
import asc from 'assemblyscript/asc';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import * as bricks from '../src/core/grid/bricks.ts';
import * as problem from '../src/core/solver/problem.ts';
import * as schedule from '../src/core/solver/schedule.ts';
import * as constants from '../src/cpu/kernels/constants.ts';

const FOLDER = 'kernels/build';

/** Every number that a module exports, as AssemblyScript. `BRICK.STAMP` becomes `BRICK_STAMP`. */
function declarations(values: object, prefix: string = ''): string[] {
  return Object.entries(values).flatMap(([name, value]) => {
    if (typeof value === 'object' && !Array.isArray(value)) return declarations(value, `${name}_`);
    if (typeof value !== 'number') return [];
    const isWord = value >>> 0 === value;
    const literal = isWord ? `i32 = ${value | 0}` : `f32 = ${value.toExponential()}`;
    return [`export const ${prefix}${name}: ${literal};`];
  });
}

/** TypeScript's tools reject a decorator on a function, so the source has it as a comment. */
function readSource(path: string): string | null {
  return existsSync(path) ? readFileSync(path, 'utf8').replaceAll('// @inline', '@inline') : null;
}

/** A module states whether its memory is shared, so there is one for each kind. */
async function compile(...flags: string[]): Promise<string> {
  let binary = '';
  const { error } = await asc.main(
    [
      ...[
        'kernels/index.ts',
        '-o',
        'kernels.wasm',
        '-O3',
        '--enable',
        'simd',
        '--runtime',
        'stub',
        '--noAssert',
      ],
      // Mixing addresses with integers, and vectors in functions that stay inside the module.
      ...['--disableWarning', '201', '--disableWarning', '112'],
      ...['--importMemory', '--noExportMemory', '--initialMemory', '1', '--maximumMemory', '65536', ...flags],
    ],
    {
      stderr: process.stderr,
      readFile: readSource,
      writeFile: (_, contents) => void (binary = Buffer.from(contents).toString('base64')),
    },
  );
  if (error) throw error;
  return binary;
}

mkdirSync(FOLDER, { recursive: true });
const shared = [bricks, problem, schedule, constants].flatMap((module) => declarations(module));
writeFileSync(`${FOLDER}/constants.ts`, `${shared.join('\n')}\n`);
writeFileSync(
  `${FOLDER}/wasm.ts`,
  `export const OWN_MEMORY: string = '${await compile()}';\n` +
    `export const SHARED_MEMORY: string = '${await compile('--enable', 'threads', '--sharedMemory')}';\n`,
);
