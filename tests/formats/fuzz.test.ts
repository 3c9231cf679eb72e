// Seeded mutations of a valid file for each parser. `npm run fuzz` runs many more, from FUZZ_SEED if it is set.
import fc from 'fast-check';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { IsofrontError } from '../../src/core/errors.ts';
import { sealPages } from '../support/files-e57.ts';
import { readBytes } from '../support/files.ts';
import { PLAIN_SAMPLES, SAMPLES } from './samples.ts';

const LONG = process.env.npm_lifecycle_event === 'fuzz';
const numRuns = Number(process.env.FUZZ_RUNS ?? (LONG ? 5000 : 150));
const seed = Number(process.env.FUZZ_SEED ?? 1);
const HANG_MS = 20_000;

const NUMBERS = [
  '0',
  '-1',
  '0.5',
  '255',
  '65536',
  '4000000000',
  '18446744073709551616',
  '1e308',
  '1e999',
  'nan',
  '',
];
const WORDS = [0, 1, 0x7fffffff, 0x80000000, 0xfffffffe, 0xffffffff, 0xffff, 0x7ff00000];

/** Each changes a file, held as Latin-1, at the place `at`. `pick` chooses among its variants. */
const MUTATIONS: ((file: string, at: number, pick: number) => string)[] = [
  (file, at, pick) => overwrite(file, at, String.fromCharCode(pick & 255)),
  (file, at, pick) => overwrite(file, at, String.fromCharCode(file.charCodeAt(at) ^ (1 << (pick & 7)))),
  (file, at, pick) =>
    overwrite(file, at, Buffer.from(Uint32Array.of(WORDS[pick % WORDS.length]).buffer).toString('latin1')),
  (file, at, pick) => file.slice(0, at) + file.slice(at).replace(/\d/, String(pick % 10)),
  (file, at, pick) => file.slice(0, at) + file.slice(at).replace(/\d+/, NUMBERS[pick % NUMBERS.length]),
  (file, at, pick) => file.slice(0, at) + file.slice(at + (pick % 16)),
  (file, at, pick) => file.slice(0, at + (pick % 64)) + file.slice(at),
  (file, at) => file.slice(0, at),
];

function overwrite(file: string, at: number, bytes: string): string {
  return file.slice(0, at) + bytes + file.slice(at + bytes.length);
}

const edits = fc.array(fc.tuple(fc.nat(MUTATIONS.length - 1), fc.nat(), fc.nat()), {
  minLength: 1,
  maxLength: 3,
});
const files = {
  ...SAMPLES,
  ...PLAIN_SAMPLES,
  gzip: Buffer.concat([gzipSync('1 2 3\n'.repeat(9)), gzipSync('4 5 6\n')]),
};

test.each(Object.entries(files))(
  'damaged %s is read or refused with a code',
  async (name, file) => {
    const property = fc.asyncProperty(edits, async (changes) => {
      let text = Buffer.from(file).toString('latin1');
      for (const [kind, at, pick] of changes) text = MUTATIONS[kind](text, at % (text.length || 1), pick);
      const damaged = Buffer.from(text, 'latin1');
      // With their checksums mended, the changes reach the parsers behind them.
      if (name === 'E57') sealPages(damaged);
      const outcome = await readBytes(damaged, name === 'KITTI' ? 'scan.bin' : '').catch((error: unknown) => {
        if (error instanceof IsofrontError && error.code !== 'internal') return undefined;
        throw error;
      });
      if (!outcome) return;
      expect(outcome.positions).toHaveLength(3 * outcome.points);
      expect(outcome.positions.every(Number.isFinite)).toBe(true);
    });
    await fc.assert(property, { seed, numRuns, unbiased: true, timeout: HANG_MS });
  },
  LONG ? 0 : undefined,
);
