import { parseArgs } from 'node:util';
import { IsofrontError } from '../core/errors.ts';

/** One `--flag` of a command. */
export interface Flag {
  help: string;
  short?: string;
  /** What the help calls its value. A flag with none is a switch, and reads as `true`. */
  value?: string;
  /** It may be given several times, and reads as a list. */
  repeats?: boolean;
  /** Turns the text into the option's value. Default: the text itself. */
  parse?: (text: string, flag: string) => unknown;
}

/** Flags by the name of their option: `voxelSize` is typed `--voxel-size`. */
export type Flags = Record<string, Flag>;

export interface Arguments {
  files: string[];
  /** The flags that were given, by the name of their option. */
  options: Record<string, unknown>;
}

export function usageError(message: string): IsofrontError {
  return new IsofrontError('invalid-argument', message);
}

/** The flag that sets an option. */
export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** `Number` alone would read an empty text as 0, and take hexadecimal. */
export function parseNumber(text: string, flag: string): number {
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim())) return Number(text);
  throw usageError(`${flag} takes a number such as 2 or 0.25, with no unit, not "${text}".`);
}

/** Refuses a flag that is unknown, repeated or without its value. */
export function parseArguments(args: string[], flags: Flags): Arguments {
  const names = new Map(Object.keys(flags).map((option) => [flagOf(option).slice(2), option]));
  const config = [...names].map(([name, option]) => {
    const { value, short } = flags[option];
    return [name, { type: value ? 'string' : 'boolean', ...(short && { short }) }] as const;
  });
  // The strict mode would refuse a value that starts with a minus sign, as coordinates do.
  const { tokens, positionals } = parseArgs({
    args,
    options: Object.fromEntries(config),
    strict: false,
    tokens: true,
  });
  const options: Arguments['options'] = {};
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const option = names.get(token.name);
    if (!option) throw usageError(`There is no flag ${token.rawName}.`);
    const { repeats } = flags[option];
    if (option in options && !repeats) throw usageError(`${flagOf(option)} is given twice.`);
    const value = valueOf(flags[option], flagOf(option), token.value);
    options[option] = repeats ? [...((options[option] ?? []) as unknown[]), value] : value;
  }
  return { files: positionals, options };
}

function valueOf({ value, parse }: Flag, flag: string, text: string | undefined): unknown {
  if (!value) {
    if (text !== undefined) throw usageError(`${flag} takes no value.`);
    return true;
  }
  if (!text || text.startsWith('--')) throw usageError(`${flag} needs a value: ${flag} ${value}.`);
  return parse ? parse(text, flag) : text;
}

/** Rewrites the library's `optionName` in a message as the flag that sets it. */
export function withFlagNames(message: string, flags: Flags): string {
  return message.replace(/`(\w+)(?:\.([\w.]+))?`/g, (whole, option: string, part?: string) => {
    if (!Object.hasOwn(flags, option)) return whole;
    return part ? `${part} of ${flagOf(option)}` : flagOf(option);
  });
}
