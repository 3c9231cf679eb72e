// Compiles kernels/ to WebAssembly, and writes that as a module which the worker and the command line inline.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import * as bricks from '../src/core/grid/bricks.ts';
import * as problem from '../src/core/solver/problem.ts';
import * as schedule from '../src/core/solver/schedule.ts';
import * as constants from '../src/cpu/kernels/constants.ts';

const FOLDER = 'kernels/build';
const COMPILER = 'node_modules/assemblyscript/package.json';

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
  const { default: asc } = await import('assemblyscript/asc');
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

/** A digest of all that the output depends on: the sources, the constants, this script and the compiler's version. */
function digestOfInputs(shared: string): string {
  const sources = readdirSync('kernels', { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts') && !/^build[\\/]/.test(name))
    .map((name) => `kernels/${name}`);
  const files = [...sources.sort(), 'scripts/build-kernels.ts', COMPILER];
  const texts = files.map((path) => [path, readFileSync(path, 'utf8')]);
  return createHash('sha256')
    .update(JSON.stringify([shared, texts]))
    .digest('hex');
}

const shared = [bricks, problem, schedule, constants].flatMap((module) => declarations(module)).join('\n');
const stamp = `// Built from ${digestOfInputs(shared)}\n`;
// An install, a test run and a pack each ask for a build, and compiling is its slowest part.
if (!readSource(`${FOLDER}/wasm.ts`)?.startsWith(stamp) || !existsSync(`${FOLDER}/constants.ts`)) {
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(`${FOLDER}/constants.ts`, `${shared}\n`);
  writeFileSync(
    `${FOLDER}/wasm.ts`,
    `${stamp}export const OWN_MEMORY: string = '${await compile()}';\n` +
      `export const SHARED_MEMORY: string = '${await compile('--enable', 'threads', '--sharedMemory')}';\n`,
  );
}
