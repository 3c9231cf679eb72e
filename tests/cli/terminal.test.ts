import type { WriteStream } from 'node:tty';
import { expect, onTestFinished, test, vi } from 'vitest';
import { printable, printableJson, Terminal } from '../../src/cli/terminal.ts';

test.each([
  [true, '\r\x1b[K 50% [#############\r\x1b[K'],
  [false, ''],
])('with isTTY %s, a message follows %j, and carries no control character', (isTTY, bar) => {
  vi.stubEnv('TERM', 'xterm');
  onTestFinished(() => void vi.unstubAllEnvs());
  let screen = '';
  const stream = { isTTY, columns: 20, write: (text: string) => (screen += text) };
  const terminal = new Terminal(stream as unknown as WriteStream, (message) => message);
  terminal.progress('read', 0.5);
  terminal.warn('a\x1b[2J\nb');
  expect(screen).toBe(`${bar}isofront: warning: a [2J b\n`);
});

test('keeps control and direction characters from the terminal, in text and in JSON', () => {
  const crs = 'a\u202eb\u2066c\u009b2Jd\u2028e\x1bf\x7f';
  expect(printable(crs)).toBe('a b c 2Jd e f ');
  expect(printableJson({ crs })).toMatch(/^[\n -~]*$/);
  expect(JSON.parse(printableJson({ crs }))).toEqual({ crs });
});
