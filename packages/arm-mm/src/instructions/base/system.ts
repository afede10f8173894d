import {
  hex,
  immediateOperand,
  Names,
  namedOperand,
  needsFeature,
  type Operand,
  Trap,
} from '@lanewise/toolkit/isa';
import { i32, i64, v128 } from '@lanewise/toolkit/wasm';
import type { ArmCpu } from '../../cpu.ts';
import { STATE } from '../../state.ts';
import { SYSTEM_REGISTERS, type SystemRegister, ZERO_BLOCK_BYTES } from '../../system-registers.ts';
import { type ArmForm, alias, binary, instruction } from '../define.ts';

/** For hints, barriers and cache maintenance, which one processor with no caches has no use for. */
export const NO_EFFECT = { run(): void {}, translate(): void {} };

const SYSCALL_NUMBER_REGISTER = 8;
const SYSCALL_ARGUMENT_REGISTERS = [0, 1, 2, 3, 4, 5];

function exceptions(): ArmForm[] {
  const operands = { imm: immediateOperand('imm', (value) => (value === 0 ? '0' : hex(value))) };
  return [
    instruction('svc #<imm>', '11010100 000 imm[15:0] 000 01', {
      summary: 'Supervisor call: a Linux system call, numbered by x8',
      operands,
      run(cpu) {
        const args = SYSCALL_ARGUMENT_REGISTERS.map((n) => cpu.x(n));
        cpu.setX(0, cpu.system.syscall(Number(cpu.x(SYSCALL_NUMBER_REGISTER, 32)), args));
      },
    }),
    instruction('brk #<imm>', '11010100 001 imm[15:0] 000 00', {
      summary: 'Breakpoint',
      operands,
      run() {
        throw new Trap('breakpoint', 'the program stopped itself, as __builtin_trap does');
      },
    }),
    instruction('hlt #<imm>', '11010100 010 imm[15:0] 000 00', {
      summary: 'Halt for an external debugger',
      operands,
      run() {
        throw new Trap('illegal-instruction', 'there is no external debugger');
      },
    }),
    instruction('udf #<imm>', '0000000000000000 imm[15:0]', {
      summary: 'Permanently undefined',
      run() {
        throw new Trap('illegal-instruction', 'it is permanently undefined');
      },
    }),
  ];
}

/** Pointer authentication and branch target checks are hints that do nothing where they are absent. */
const HINTS = {
  nop: 0,
  yield: 1,
  wfe: 2,
  wfi: 3,
  sev: 4,
  sevl: 5,
  xpaclri: 7,
  pacia1716: 8,
  pacib1716: 10,
  autia1716: 12,
  autib1716: 14,
  csdb: 20,
  paciaz: 24,
  paciasp: 25,
  pacibz: 26,
  pacibsp: 27,
  autiaz: 28,
  autiasp: 29,
  autibz: 30,
  autibsp: 31,
  bti: 32,
  'bti c': 34,
  'bti j': 36,
  'bti jc': 38,
};

const BARRIER_OPTIONS = new Names(
  'a barrier option',
  ['osh', 'nsh', 'ish', ''].flatMap((domain) => [undefined, `${domain}ld`, `${domain}st`, domain || 'sy']),
);

function hintsAndBarriers(): ArmForm[] {
  const barrier = (CRm: string, op2: string): string => `1101010100 0 00 011 0011 ${CRm} ${op2} 11111`;
  const named = {
    operands: { option: namedOperand('imm', BARRIER_OPTIONS) },
    preferred: ({ imm }: { imm?: number }) => BARRIER_OPTIONS.names[imm ?? 0] !== undefined,
  };
  return [
    instruction('hint #<imm>', '1101010100 0 00 011 0010 imm[6:0] 11111', { summary: 'Hint', ...NO_EFFECT }),
    ...Object.entries(HINTS).map(([syntax, imm]) =>
      alias(syntax, `1101010100 0 00 011 0010 ${binary(imm, 7)} 11111`),
    ),
    instruction('dsb #<imm>', barrier('imm[3:0]', '100'), {
      summary: 'Data synchronisation barrier',
      ...NO_EFFECT,
    }),
    alias('dsb <option>', barrier('imm[3:0]', '100'), named),
    instruction('dmb #<imm>', barrier('imm[3:0]', '101'), { summary: 'Data memory barrier', ...NO_EFFECT }),
    alias('dmb <option>', barrier('imm[3:0]', '101'), named),
    instruction('isb{ #<imm>}', barrier('imm[3:0]', '110'), {
      summary: 'Instruction synchronisation barrier',
      defaults: { imm: 15 },
      ...NO_EFFECT,
    }),
    alias('isb sy', barrier('1111', '110'), { preferred: false }),
    instruction('clrex{ #<imm>}', barrier('imm[3:0]', '010'), {
      summary: 'Clear the exclusive monitor',
      defaults: { imm: 15 },
      run: (cpu) => cpu.setState(STATE.exclusive, 0n),
    }),
  ];
}

function cacheMaintenance(): ArmForm[] {
  const pattern = (CRm: number): string => `1101010100 0 01 011 0111 ${binary(CRm, 4)} 001 ttttt`;
  const cleaning = { 'ic ivau': 5, 'dc cvac': 10, 'dc cvau': 11, 'dc civac': 14 };
  return [
    instruction('dc zva, <Xt>', pattern(4), {
      summary: `Zero an aligned block of ${ZERO_BLOCK_BYTES} bytes`,
      run(cpu, { t }) {
        const start = cpu.locate(cpu.x(t) & BigInt(-ZERO_BLOCK_BYTES), ZERO_BLOCK_BYTES, 'write');
        cpu.memory.linear.fill(0, start, start + ZERO_BLOCK_BYTES);
      },
      translate(t, fields) {
        const block = t.access(i64.and(t.x(fields.t), -ZERO_BLOCK_BYTES), ZERO_BLOCK_BYTES, 'write');
        for (let at = 0; at < ZERO_BLOCK_BYTES; at += 16) block.store(v128.store, v128.const(0n), at);
      },
    }),
    ...Object.entries(cleaning).map(([name, CRm]) =>
      instruction(`${name}, <Xt>`, pattern(CRm), { summary: 'Cache maintenance by address', ...NO_EFFECT }),
    ),
  ];
}

/** The parts of a generic name, with their widths in the 15-bit `register` field. */
const NAME_PARTS = { op0: 1, op1: 3, CRn: 4, CRm: 4, op2: 3 };

/** The field holds only the low bit of op0, which is 2 or 3. */
function parseGenericName(name: string): number | undefined {
  const match = /^s([23])_([0-7])_c(\d|1[0-5])_c(\d|1[0-5])_([0-7])$/.exec(name);
  if (!match) return undefined;
  return Object.values(NAME_PARTS).reduce(
    (all, width, i) => (all << width) | (Number(match[i + 1]) % 2 ** width),
    0,
  );
}

function genericName(register: number): string {
  const part = (shift: number, width: number): number => (register >> shift) % 2 ** width;
  return `s${2 + part(14, 1)}_${part(11, 3)}_c${part(7, 4)}_c${part(3, 4)}_${part(0, 3)}`;
}

function systemRegisterMoves(): ArmForm[] {
  const known = new Map(SYSTEM_REGISTERS.map((it) => [parseGenericName(it.genericName), it]));
  const nameOf = (register: number): string => known.get(register)?.name ?? genericName(register);
  const systemreg: Operand = {
    parse(parser) {
      const at = parser.skipBlanks();
      const name = parser.match(/\w+/y)?.[0].toLowerCase() ?? '';
      const register = parseGenericName(SYSTEM_REGISTERS.find((it) => it.name === name)?.genericName ?? name);
      if (register !== undefined) return parser.set('register', register, at);
      parser.offset = at;
      return parser.expected('a system register');
    },
    print: ({ register }) => nameOf(register),
  };
  const lookUp = (cpu: ArmCpu, register: number): SystemRegister => {
    const found = known.get(register);
    if (!found) throw new Trap('illegal-instruction', `a program cannot reach ${nameOf(register)}`);
    if (found.feature && !cpu.features.has(found.feature)) {
      throw new Trap('illegal-instruction', `it ${needsFeature(found.feature)}`);
    }
    return found;
  };

  return [
    instruction('mrs <Xt>, <systemreg>', '1101010100 1 1 register[14:0] ttttt', {
      summary: 'Read a system register',
      operands: { systemreg },
      run: (cpu, { t, register }) => cpu.setX(t, lookUp(cpu, register).read(cpu)),
      translate(t, fields) {
        const { name, offset, feature } = known.get(fields.register) ?? {};
        // glibc's libm reads the rounding mode in many of its functions.
        if (name === 'fpcr') t.setX(fields.t, i32.load(0, STATE.fpcr));
        else if (offset === undefined || feature) t.decline();
        else t.setX(fields.t, t.read({ type: 'i64', offset }));
      },
    }),
    instruction('msr <systemreg>, <Xt>', '1101010100 0 1 register[14:0] ttttt', {
      summary: 'Write a system register',
      operands: { systemreg },
      run(cpu, { t, register }) {
        const { name, write } = lookUp(cpu, register);
        if (!write) throw new Trap('illegal-instruction', `${name} is read-only`);
        write(cpu, cpu.x(t));
      },
    }),
  ];
}

export function systemInstructions(): ArmForm[] {
  return [...exceptions(), ...hintsAndBarriers(), ...cacheMaintenance(), ...systemRegisterMoves()];
}
