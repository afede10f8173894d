import { LanewiseError, printable } from '../../errors.ts';
import { hex } from '../../format.ts';
import type { Machine } from '../../machine/machine.ts';
import { listOf } from '../../trace/changes.ts';
import { parseLaneType } from '../../trace/lane-types.ts';

const HELP = [
  'monitor show REGISTER [TYPE]  any register, as lanes such as bf16, q15 or q4.12',
  'monitor disasm [COUNT]        the next instructions, including those that gdb does not know',
];

const USUAL_INSTRUCTIONS = 8;
const MOST_INSTRUCTIONS = 1000;

/** The lines that answer gdb's `monitor` command. */
export function monitor(machine: Machine, pc: number, command: string): string[] {
  const [name, first, second] = command.trim().split(/\s+/);
  try {
    if (name === 'show' && first) return [showRegister(machine, first.replace(/^\$/, ''), second)];
    if (name === 'disasm') return disassemble(machine, pc, Number(first) || USUAL_INSTRUCTIONS);
    return HELP;
  } catch (error) {
    if (error instanceof LanewiseError) return [printable(error.message)];
    throw error;
  }
}

function showRegister({ registers }: Machine, name: string, typeName?: string): string {
  if (typeName === undefined) return `${name} = ${registers.format(name)}`;
  const type = parseLaneType(typeName);
  return `${name} = ${listOf(type.name, type.format(registers.bytes(name)))}`;
}

function disassemble(machine: Machine, start: number, count: number): string[] {
  const lines: string[] = [];
  for (let address = start; lines.length < Math.min(count, MOST_INSTRUCTIONS); ) {
    const instruction = machine.instructionAt(address);
    if (!instruction) break;
    const symbol = machine.symbolAt(address);
    lines.push(printable(`${hex(address)}${symbol ? ` <${symbol}>` : ''}  ${instruction.text}`));
    address += instruction.length;
  }
  return lines;
}
