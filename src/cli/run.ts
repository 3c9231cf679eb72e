import { constants } from 'node:os';
import { version } from '../../package.json';
import { toIsofrontError } from '../core/errors.ts';
import type { Command } from './commands/command.ts';
import { distance } from './commands/distance.ts';
import { exitStatusOf } from './exit-codes.ts';
import { parseArguments, usageError, withFlagNames } from './flags.ts';
import { headroom } from './commands/headroom.ts';
import { commandHelp, generalHelp } from './help.ts';
import { inspect } from './commands/inspect.ts';
import { mesh } from './commands/mesh.ts';
import { discardDrafts } from './files/output-files.ts';
import { discardUnpacked } from './files/unpacked-files.ts';
import { route } from './commands/route.ts';
import { reasonOf } from './files/system-error.ts';
import { Terminal } from './terminal.ts';
import { travelTime } from './commands/travel-time.ts';

const COMMANDS: Record<string, Command> = {
  inspect,
  distance,
  route,
  headroom,
  mesh,
  'travel-time': travelTime,
};

const args = process.argv.slice(2);
const [name] = args;
const command = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
const terminal = new Terminal(process.stderr, (message) => withFlagNames(message, command?.flags ?? {}));

function asksFor(...flags: string[]): boolean {
  return args
    .slice(0, args.includes('--') ? args.indexOf('--') : undefined)
    .some((arg) => flags.includes(arg));
}

async function run(): Promise<void> {
  if (asksFor('--help', '-h') || name === 'help') {
    console.log(command ? commandHelp(name, command) : generalHelp(COMMANDS));
  } else if (asksFor('--version', '-v')) {
    console.log(version);
  } else if (command) {
    await command.run(parseArguments(args.slice(1), command.flags), terminal);
  } else {
    const problem = args.length === 0 ? 'Name a command' : `"${name}" is not a command`;
    throw usageError(`${problem}. The commands are: ${Object.keys(COMMANDS).join(', ')}.`);
  }
}

/** Says what went wrong, and gives the exit status. */
function report(thrown: unknown): number {
  const { code, message } = toIsofrontError(thrown);
  const help = code === 'invalid-argument' ? ` See "isofront ${command ? `${name} ` : ''}--help".` : '';
  terminal.say(`error (${code}): ${message}${help}`);
  return exitStatusOf(code);
}

/** Runs the command that the process was started with, and ends the process. */
export async function runCommandLine(): Promise<void> {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => {
      discardDrafts();
      discardUnpacked();
      terminal.say('interrupted');
      // A shell stops its loop only if the process dies of the signal. An exit code would not do.
      process.removeAllListeners(signal);
      process.kill(process.pid, signal);
      // The first process of a container outlives that.
      process.exit(128 + constants.signals[signal]);
    });
  }

  process.on('exit', discardUnpacked);
  // Losing the messages is no reason to lose the job.
  process.stderr.on('error', () => undefined);
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    // A reader such as `head` may leave early.
    if (error.code === 'EPIPE') return;
    terminal.say(`error (storage-failed): Cannot write to standard output: ${reasonOf(error)}.`);
    process.exit(exitStatusOf('storage-failed'));
  });

  const status = await run().then(() => 0, report);
  // Dawn would keep the process alive, so it is ended once the streams have drained.
  for (const stream of [process.stdout, process.stderr])
    await new Promise((resolve) => stream.write('', resolve));
  process.exit(status);
}
