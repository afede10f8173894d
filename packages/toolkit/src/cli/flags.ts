import { type Command, Option as Flag } from 'commander';
import { LanewiseError, printable, SourceError, Trap } from '../errors.ts';
import type { Option, Options } from '../options.ts';

/** `maxSteps` becomes `--max-steps`. */
function flagName(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function addOptionFlags<Config>(command: Command, options: Options<Config>): void {
  for (const [key, option] of Object.entries<Option<unknown>>(options)) {
    const { placeholder, description, default: usual } = option;
    if (!placeholder) {
      command.option(flagName(key), description);
      if (usual === true)
        command.option(flagName(key).replace('--', '--no-'), `the opposite of ${flagName(key)}`);
      continue;
    }
    const shown = usual === Number.POSITIVE_INFINITY ? 'no limit' : String(usual ?? '');
    const flag = new Flag(
      `${flagName(key)} <${placeholder}>`,
      description + (shown && ` (default: ${shown})`),
    );
    // A list's flag may be repeated.
    if (Array.isArray(usual))
      flag.argParser((more, earlier?: string) => (earlier ? `${earlier},${more}` : more));
    command.addOption(flag);
  }
}

/** Checks the flags that `addOptionFlags` added, and fills in defaults. */
export function valuesOfFlags<Config>(options: Options<Config>, flags: object): Config {
  const given: Record<string, unknown> = { ...flags };
  const values = Object.entries<Option<unknown>>(options).map(([key, option]) => {
    return [key, given[key] === undefined ? option.default : option.parse(given[key], flagName(key))];
  });
  return Object.fromEntries(values);
}

/** Gathers the values of a flag that may be repeated. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

/** Splits `NAME=VALUE` at its first `=`. */
export function splitAssignment(text: string): [name: string, value?: string] {
  const at = text.indexOf('=');
  return at < 0 ? [text] : [text.slice(0, at), text.slice(at + 1)];
}

/** Decimal, `0x` or `0b`, with an optional sign and `_` between digits. */
export function parseInteger(text: string): bigint | undefined {
  const match = /^([+-]?)(0x[\da-f]+|0b[01]+|\d+)$/i.exec(text.trim().replace(/(?<=\w)_(?=\w)/g, ''));
  if (!match) return undefined;
  return match[1] === '-' ? -BigInt(match[2]) : BigInt(match[2]);
}

/** A number of bytes, such as `4096`, `64M` or `1.5GiB`. The units are powers of 1024. */
export function parseSize(text: string, name: string): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?) ?([kmg])(?:i?b)?$/i.exec(text) ?? [];
  const bytes = unit ? Number(amount) * 1024 ** ('kmg'.indexOf(unit.toLowerCase()) + 1) : parseInteger(text);
  if (bytes !== undefined) return Math.ceil(Number(bytes));
  throw new LanewiseError(`${name} must be a size such as 64M or 2G, not '${printable(text)}'`);
}

/** Runs an action, and makes its complaint say which argument it is about. */
export function about<Result>(argument: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    // An error that names a line of a file needs no more. A trap here is the user's, not the guest's.
    if (!(error instanceof LanewiseError) || error instanceof SourceError) throw error;
    throw new LanewiseError(
      printable(`${argument}: ${error instanceof Trap ? error.reason : error.message}`),
    );
  }
}

/** A name alone passes on this process's value, if it has one. */
export function environmentOf(env: readonly string[] = []): Record<string, string> {
  const entries = env.map(splitAssignment).map(([name, value = process.env[name]]) => [name, value]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}
