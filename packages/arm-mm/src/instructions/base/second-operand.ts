import { type Fields, Names, type Operand } from '@lanewise/toolkit/isa';
import { type I64, i64 } from '@lanewise/toolkit/wasm';
import type { ArmCpu } from '../../cpu.ts';
import { SP } from '../../state.ts';
import { rotateRight } from '../../syntax/bitmask.ts';
import { REGISTERS } from '../../syntax/registers.ts';
import type { ArmTranslator, Integer } from '../../translator.ts';
import type { Width } from './widths.ts';

/** In the order of the `shift` field. */
export const SHIFTS = [
  { name: 'lsl', wasm: 'shl', apply: (value: bigint, amount: number) => value << BigInt(amount) },
  { name: 'lsr', wasm: 'shrU', apply: (value: bigint, amount: number) => value >> BigInt(amount) },
  {
    name: 'asr',
    wasm: 'shrS',
    apply: (value: bigint, amount: number, bits: number) => BigInt.asIntN(bits, value) >> BigInt(amount),
  },
  { name: 'ror', wasm: 'rotr', apply: rotateRight },
] as const;

export const ROR = 3;

/** Register `m`, shifted by the `s` and `amount` fields. */
export function shiftedRegister(cpu: ArmCpu, { m, s, amount }: Fields, bits: number): bigint {
  const value = cpu.x(m, bits);
  return amount === 0 ? value : BigInt.asUintN(bits, SHIFTS[s].apply(value, amount, bits));
}

export function translateShifted(t: ArmTranslator, { m, s, amount }: Fields, { bits, ops }: Width): Integer {
  return amount === 0 ? t.r(m, bits) : ops[SHIFTS[s].wasm](t.r(m, bits), amount);
}

/** In the order of the `option` field: its low bits are the source size, and its top bit says signed. */
const EXTENDS = new Names('an extension', ['uxtb', 'uxth', 'uxtw', 'uxtx', 'sxtb', 'sxth', 'sxtw', 'sxtx']);
const UXTW = 2;
const UXTX = 3;
export const MOST_EXTEND_SHIFT = 4;

export function extendedRegister(cpu: ArmCpu, m: number, option: number, shift: number): bigint {
  const sourceBits = 8 << (option & 3);
  return (option & 4 ? cpu.signedX(m, sourceBits) : cpu.x(m, sourceBits)) << BigInt(shift);
}

const TRANSLATED_EXTENDS: readonly ((value: I64) => I64)[] = [
  (value) => i64.and(value, 0xff),
  (value) => i64.and(value, 0xffff),
  (value) => i64.and(value, 0xffff_ffff),
  (value) => value,
  i64.extend8S,
  i64.extend16S,
  i64.extend32S,
  (value) => value,
];

export function translateExtended(t: ArmTranslator, m: number, option: number, shift: number): I64 {
  return i64.shl(TRANSLATED_EXTENDS[option](t.x(m)), shift);
}

/** `Rm{, extend {#amount}}`. Beside the stack pointer, the full-width extension is spelled `lsl`. */
export function extendedOperand({ bits }: Width, destinationCanBeSp: boolean): Operand {
  const fullWidth = bits === 64 ? UXTX : UXTW;
  const bankFor = (option: number): Names => (bits === 64 && (option & 3) === 3 ? REGISTERS.X : REGISTERS.W);
  const usesSp = ({ d, n }: Fields): boolean => n === SP || (destinationCanBeSp && d === SP);
  return {
    parse(parser) {
      const at = parser.skipBlanks();
      const x = bits === 64 ? REGISTERS.X.parse(parser) : undefined;
      const m = x ?? REGISTERS.W.parse(parser);
      if (m === undefined) return false;
      const hasModifier = parser.accept(',');
      const named = hasModifier && !parser.accept('lsl');
      const option = named ? EXTENDS.parse(parser) : fullWidth;
      if (option === undefined) return false;
      if (hasModifier) parser.accept('#');
      const amountAt = parser.skipBlanks();
      const amount = hasModifier ? parser.immediate() : undefined;
      if (hasModifier && !named && !amount) return parser.expected('a number');
      // GNU as takes an x register with any extension, and reads only its low bits.
      if (x === undefined && bankFor(option) === REGISTERS.X) {
        return parser.reject('a w register needs an extension here, such as uxtw or sxtw', at);
      }
      if (amount?.isKnown) parser.set('amount', amount.value, amountAt, 'the shift');
      return parser.set('m', m, at) && parser.set('option', option, at);
    },
    print(fields) {
      const { m, option, amount } = fields;
      const register = bankFor(option).names[m];
      const shift = amount === 0 ? '' : ` #${amount}`;
      if (option === fullWidth && usesSp(fields)) return shift ? `${register}, lsl${shift}` : `${register}`;
      return `${register}, ${EXTENDS.names[option]}${shift}`;
    },
  };
}
