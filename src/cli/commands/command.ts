import type { Arguments, Flags } from '../flags.ts';
import type { Terminal } from '../terminal.ts';

/** One command, such as `isofront inspect`. */
export interface Command {
  /** One line for the help. */
  summary: string;
  /** What follows the command's name. */
  usage: string;
  flags: Flags;
  /** Fails with an `IsofrontError`, whose code decides the exit code. */
  run(args: Arguments, terminal: Terminal): Promise<void>;
}
