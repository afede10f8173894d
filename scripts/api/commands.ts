import { join } from 'node:path';
import { mock } from 'node:test';
import { type Argument, Command, type Option } from 'commander';
import type { Package } from '../support/workspace.ts';

/** Each subcommand of a package's command, with its operands and flags. */
export async function describeCommand({ folder }: Package): Promise<string[]> {
  const { main } = await import(join(folder, 'src/cli.ts'));
  const whole = await definedBy(main, []);
  const lines = describe(whole, whole.name());
  for (const name of whole.commands.map((command) => command.name())) {
    // A subcommand need not be defined in full until it is named.
    const { commands } = await definedBy(main, [name]);
    const named = commands.filter((command) => command.name() === name);
    lines.push(...named.flatMap((command) => describe(command, `${whole.name()} ${name}`)));
  }
  return lines;
}

/** The command as it stands when `main` is about to parse its arguments. */
async function definedBy(main: (argv: string[]) => Promise<number>, argv: string[]): Promise<Command> {
  const parse = mock.method(Command.prototype, 'parseAsync', async () => {});
  await main(argv);
  const [call] = parse.mock.calls;
  parse.mock.restore();
  return call.this as Command;
}

function describe(command: Command, title: string): string[] {
  const flags = command.options.map((option) => `  ${option.flags}${limitsOf(option)}`);
  const byLongName = (line: string): string => line.slice(line.indexOf('--'));
  flags.sort((a, b) => (byLongName(a) < byLongName(b) ? -1 : 1));
  return [[title, ...command.registeredArguments.map(operandOf)].join(' '), ...flags];
}

function operandOf(operand: Argument): string {
  const name = operand.name() + (operand.variadic ? '...' : '');
  return operand.required ? `<${name}>` : `[${name}]`;
}

function limitsOf({ argChoices, defaultValue }: Option): string {
  const choices = argChoices ? `: ${argChoices.join(' | ')}` : '';
  return defaultValue === undefined ? choices : `${choices} = ${defaultValue}`;
}
