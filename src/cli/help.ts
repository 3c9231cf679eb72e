import type { Command } from './commands/command.ts';
import { EXITS } from './exit-codes.ts';
import { flagOf } from './flags.ts';

function section(title: string, rows: string[][]): string {
  const width = Math.max(...rows.map(([term]) => term.length));
  return [`${title}:`, ...rows.map(([term, text]) => `  ${term.padEnd(width)}  ${text}`)].join('\n');
}

const HELP_ROW = ['-h, --help', 'Show this help'];

export function generalHelp(commands: Record<string, Command>): string {
  return [
    'Turn a laser scan into a distance field.',
    'Usage: isofront COMMAND FILE... [flags]',
    section(
      'Commands',
      Object.entries(commands).map(([name, { summary }]) => [name, summary]),
    ),
    section('Flags', [HELP_ROW, ['-v, --version', 'Show the version']]),
    section(
      'Exit codes',
      EXITS.map(({ status, meaning }) => [String(status), meaning]),
    ),
    'Run "isofront COMMAND --help" for the flags of a command.',
  ].join('\n\n');
}

export function commandHelp(name: string, { summary, usage, flags }: Command): string {
  const rows = Object.entries(flags).map(([option, { short, value, help }]) => [
    [short ? `-${short},` : '   ', flagOf(option), value].filter(Boolean).join(' '),
    help,
  ]);
  return [
    `${summary}. Several files make one cloud.`,
    `Usage: isofront ${name} ${usage}`,
    section('Flags', [...rows, HELP_ROW]),
  ].join('\n\n');
}
