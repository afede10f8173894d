import { type Fields, hex, mappedOperand, type Operand } from '@lanewise/toolkit/isa';
import { resultFlags } from '../../conditions.ts';
import { decodeBitmask, encodeBitmask, fitBits } from '../../syntax/bitmask.ts';
import type { ArmTranslator, Integer } from '../../translator.ts';
import { type ArmForm, alias, INPUT_ONLY, instruction } from '../define.ts';
import { shiftedRegister, translateShifted } from './second-operand.ts';
import { WIDTHS, type Width } from './widths.ts';

const and = (a: bigint, b: bigint): bigint => a & b;
const or = (a: bigint, b: bigint): bigint => a | b;
const xor = (a: bigint, b: bigint): bigint => a ^ b;

/** `inverted` is the name of the form that inverts its second operand. */
const OPERATIONS = [
  { name: 'and', inverted: 'bic', opc: '00', apply: and, wasm: 'and', summary: 'Bitwise AND' },
  { name: 'orr', inverted: 'orn', opc: '01', apply: or, wasm: 'or', summary: 'Bitwise OR' },
  { name: 'eor', inverted: 'eon', opc: '10', apply: xor, wasm: 'xor', summary: 'Bitwise exclusive OR' },
  {
    name: 'ands',
    inverted: 'bics',
    opc: '11',
    apply: and,
    wasm: 'and',
    summary: 'Bitwise AND, setting flags',
  },
] as const;

type Operation = (typeof OPERATIONS)[number];

export function bitmaskOf({ N = 0, immr, imms }: Fields, bits: number): bigint {
  return BigInt.asUintN(bits, decodeBitmask(N, immr, imms) ?? 0n);
}

export function reservedBitmask({ N = 0, immr = 0, imms = 0 }: Fields): string | undefined {
  return decodeBitmask(N, immr, imms) === undefined ? 'the bitmask would be all ones' : undefined;
}

export function bitmaskPattern({ bits }: Width): string {
  return `${bits === 64 ? 'N' : '0'} immr[5:0] imms[5:0]`;
}

export function bitmaskOperand(bits: number, { invert = false } = {}): Operand {
  return mappedOperand({
    encode(value, parser, at) {
      const mask = fitBits(invert ? ~value : value, bits);
      const fields = mask === undefined ? undefined : encodeBitmask(mask, bits);
      if (!fields) {
        const shown = value < 0n ? value : hex(value);
        parser.reject(
          `${shown} is not a ${bits}-bit logical immediate: a repeating, rotated run of ones`,
          at,
        );
        return;
      }
      for (const [name, field] of Object.entries(fields)) parser.set(name, field, at);
    },
    print: (fields) => hex(bitmaskOf(fields, bits)),
  });
}

function translateFlags(t: ArmTranslator, { ops }: Width, result: Integer): void {
  // Adding zero gives N and Z, and clears C and V.
  t.setFlagsOf(result, '+', ops.const(0));
}

function immediateForms(op: Operation, width: Width): ArmForm[] {
  const { R, sf, bits, ops } = width;
  const setsFlags = op.name === 'ands';
  const registers = `${setsFlags ? `<${R}d>` : `<${R}d|SP>`}, <${R}n>`;
  const pattern = (d: string): string => `${sf} ${op.opc} 100100 ${bitmaskPattern(width)} nnnnn ${d}`;
  const operands = { imm: bitmaskOperand(bits) };
  return [
    instruction(`${op.name} ${registers}, #<imm>`, pattern('ddddd'), {
      summary: `${op.summary} (immediate)`,
      operands,
      reserved: reservedBitmask,
      run(cpu, fields) {
        const result = op.apply(cpu.x(fields.n, bits), bitmaskOf(fields, bits));
        if (!setsFlags) return cpu.setXOrSp(fields.d, result);
        cpu.nzcv = resultFlags(result, bits);
        cpu.setX(fields.d, result);
      },
      translate(t, fields) {
        const result = ops[op.wasm](t.r(fields.n, bits), bitmaskOf(fields, bits));
        if (!setsFlags) return t.setXOrSp(fields.d, result);
        translateFlags(t, width, result);
        t.setX(fields.d, result);
      },
    }),
    alias(`${op.inverted} ${registers}, #<imm>`, pattern('ddddd'), {
      ...INPUT_ONLY,
      operands: { imm: bitmaskOperand(bits, { invert: true }) },
    }),
    ...(setsFlags ? [alias(`tst <${R}n>, #<imm>`, pattern('11111'), { operands })] : []),
  ];
}

function registerForm(op: Operation, width: Width, inverts: boolean): ArmForm {
  const { R, sf, bits, ops, position } = width;
  const syntax = `${inverts ? op.inverted : op.name} <${R}d>, <${R}n>, <${R}m>{, <shift> #<amount>}`;
  return instruction(
    syntax,
    `${sf} ${op.opc} 01010 ss ${Number(inverts)} mmmmm ${position('amount')} nnnnn ddddd`,
    {
      summary: `${op.summary} (${inverts ? 'inverted, ' : ''}shifted register)`,
      run(cpu, fields) {
        const b = shiftedRegister(cpu, fields, bits);
        const result = op.apply(cpu.x(fields.n, bits), inverts ? ~b : b);
        if (op.name === 'ands') cpu.nzcv = resultFlags(result, bits);
        cpu.setX(fields.d, result, bits);
      },
      translate(t, fields) {
        const b = translateShifted(t, fields, width);
        const result = ops[op.wasm](t.r(fields.n, bits), inverts ? ops.xor(b, -1) : b);
        if (op.name === 'ands') translateFlags(t, width, result);
        t.setX(fields.d, result);
      },
    },
  );
}

function registerAliases({ R, sf, position }: Width): ArmForm[] {
  const Rm = `<${R}m>{, <shift> #<amount>}`;
  return [
    alias(`mvn <${R}d>, ${Rm}`, `${sf} 01 01010 ss 1 mmmmm ${position('amount')} 11111 ddddd`),
    alias(`tst <${R}n>, ${Rm}`, `${sf} 11 01010 ss 0 mmmmm ${position('amount')} nnnnn 11111`),
  ];
}

export function logicalInstructions(): ArmForm[] {
  return WIDTHS.flatMap((width) => [
    ...OPERATIONS.flatMap((op) => [
      ...immediateForms(op, width),
      registerForm(op, width, false),
      registerForm(op, width, true),
    ]),
    ...registerAliases(width),
  ]);
}
