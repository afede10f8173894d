import { type Fields, hex, mappedOperand, type Operand } from '@lanewise/toolkit/isa';
import { i64 } from '@lanewise/toolkit/wasm';
import { SP } from '../../state.ts';
import { ADRP_PAGE_BYTES, acceptOperator, pageOperand } from '../../syntax/addresses.ts';
import { fitBits } from '../../syntax/bitmask.ts';
import { type ArmForm, alias, instruction } from '../define.ts';
import { bitmaskOf, bitmaskOperand, bitmaskPattern } from './logical.ts';
import { WIDTHS, type Width } from './widths.ts';

const ADDRESS_PARTS = [0, 1, 2, 3].flatMap((part) => [`abs_g${part}`, `abs_g${part}_nc`, `abs_g${part}_s`]);

/** A 16-bit immediate, or a part of an address such as `:abs_g1_nc:label`, which also sets the shift. */
const HALFWORD: Operand = {
  parse(parser) {
    const at = parser.skipBlanks();
    const operator = acceptOperator(parser, ADDRESS_PARTS);
    const parsed = operator ? parser.expression() : parser.immediate();
    if (!parsed) return parser.expected('a number');
    if (!parsed.isKnown) return true;
    if (!operator) return parser.set('imm', parsed.value, at, 'the immediate');
    const amount = 16 * Number(operator['abs_g'.length]);
    const part = parsed.value >> BigInt(amount);
    parser.set('amount', amount, at, 'the shift');
    return parser.set('imm', operator.endsWith('_nc') ? BigInt.asUintN(16, part) : part, at, 'this part');
  },
  print: ({ imm }) => String(imm),
};

function shiftedHalfword({ imm, amount }: Fields): bigint {
  return BigInt(imm) << BigInt(amount);
}

/** The shift that makes an unsigned value one halfword, if there is one. */
function halfwordShift(value: bigint, bits: number): number | undefined {
  return [0, 16, 32, 48].find((amount) => amount < bits && (value & ~(0xffffn << BigInt(amount))) === 0n);
}

/** The whole value of a `mov` that is a `movz`, or with `inverts` a `movn`. */
function wideImmediate(bits: number, inverts: boolean): Operand {
  return mappedOperand({
    encode(value, parser, at) {
      const wanted = fitBits(inverts ? ~value : value, bits);
      const amount = wanted === undefined ? undefined : halfwordShift(wanted, bits);
      if (wanted === undefined || amount === undefined) {
        const shown = value < 0n ? value : hex(value);
        parser.reject(
          `no single mov makes ${shown} in ${bits} bits; use movz and movk, or ldr with =${shown}`,
          at,
        );
        return;
      }
      parser.set('amount', amount, at);
      parser.set('imm', wanted >> BigInt(amount), at);
    },
    print: (fields) =>
      String(BigInt.asIntN(bits, inverts ? ~shiftedHalfword(fields) : shiftedHalfword(fields))),
  });
}

function moveForms(width: Width): ArmForm[] {
  const { R, sf, bits, ops } = width;
  const syntax = `<${R}d>, #<imm>{, lsl #<amount>}`;
  const pattern = (opc: string): string =>
    `${sf} ${opc} 100101 ${bits === 64 ? 'amount[5:4]' : '0 amount[4]'} imm[15:0] ddddd`;
  const operands = { imm: HALFWORD };
  const isPlainZero = ({ imm, amount }: Fields): boolean => imm !== 0 || amount === 0;
  const movzMakes = (value: bigint): boolean =>
    halfwordShift(BigInt.asUintN(bits, value), bits) !== undefined;

  return [
    instruction(`movz ${syntax}`, pattern('10'), {
      summary: 'Move wide with zero',
      operands,
      run: (cpu, fields) => cpu.setX(fields.d, shiftedHalfword(fields)),
      translate: (t, fields) => t.setX(fields.d, ops.const(shiftedHalfword(fields))),
    }),
    instruction(`movn ${syntax}`, pattern('00'), {
      summary: 'Move wide with NOT',
      operands,
      run: (cpu, fields) => cpu.setX(fields.d, ~shiftedHalfword(fields), bits),
      translate: (t, fields) => t.setX(fields.d, ops.const(~shiftedHalfword(fields))),
    }),
    instruction(`movk ${syntax}`, pattern('11'), {
      summary: 'Move wide with keep',
      operands,
      run(cpu, fields) {
        const kept = cpu.x(fields.d, bits) & ~(0xffffn << BigInt(fields.amount));
        cpu.setX(fields.d, kept | shiftedHalfword(fields));
      },
      translate(t, fields) {
        const kept = ops.and(t.r(fields.d, bits), ~(0xffffn << BigInt(fields.amount)));
        t.setX(fields.d, ops.or(kept, shiftedHalfword(fields)));
      },
    }),

    // The assembler takes the first `mov` that fits, so a later one prints only what no earlier one makes.
    alias(`mov <${R}d>, <${R}m>`, `${sf} 01 01010 00 0 mmmmm 000000 11111 ddddd`),
    alias(`mov <${R}d|SP>, <${R}n|SP>`, `${sf} 00 100010 0 000000000000 nnnnn ddddd`, {
      preferred: ({ d, n }) => d === SP || n === SP,
    }),
    alias(`mov <${R}d>, #<imm>`, pattern('10'), {
      operands: { imm: wideImmediate(bits, false) },
      preferred: isPlainZero,
    }),
    alias(`mov <${R}d>, #<imm>`, pattern('00'), {
      operands: { imm: wideImmediate(bits, true) },
      preferred: (fields) => isPlainZero(fields) && !movzMakes(~shiftedHalfword(fields)),
    }),
    alias(`mov <${R}d|SP>, #<imm>`, `${sf} 01 100100 ${bitmaskPattern(width)} 11111 ddddd`, {
      operands: { imm: bitmaskOperand(bits) },
      preferred: (fields) => !movzMakes(bitmaskOf(fields, bits)) && !movzMakes(~bitmaskOf(fields, bits)),
    }),
  ];
}

const pageOf = (address: number): number => address - (address % ADRP_PAGE_BYTES);

export function moveInstructions(): ArmForm[] {
  return [
    ...WIDTHS.flatMap(moveForms),
    instruction('adr <Xd>, <label>', '0 offset[1:0] 10000 +-offset[20:2] ddddd', {
      summary: 'Form a PC-relative address',
      run: (cpu, { d, offset }) => cpu.setX(d, BigInt(cpu.pc + offset)),
      translate: (t, { d, offset }) => t.setX(d, i64.const(t.pc + offset)),
    }),
    instruction('adrp <Xd>, <page>', '1 offset[13:12] 10000 +-offset[32:14] ddddd', {
      summary: 'Form the PC-relative address of a 4 KiB page',
      operands: { page: pageOperand('offset') },
      run: (cpu, { d, offset }) => cpu.setX(d, BigInt(pageOf(cpu.pc) + offset)),
      translate: (t, { d, offset }) => t.setX(d, i64.const(pageOf(t.pc) + offset)),
    }),
  ];
}
