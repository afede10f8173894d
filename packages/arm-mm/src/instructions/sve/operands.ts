import { type Fields, type Operand, rangeOperand } from '@lanewise/toolkit/isa';
import { registerList } from '../../syntax/lists.ts';
import { REGISTERS } from '../../syntax/registers.ts';
import type { Element } from './define.ts';
import { PREDICATE_COUNT } from './predicate-state.ts';

/** Z registers with one suffix, such as `<Zd>.s, <Zn>.s`. */
export function vectors({ T }: Element, fields: string): string {
  return [...fields].map((field) => `<Z${field}>.${T}`).join(', ');
}

/** The start of a predicated instruction that merges into its destination. */
export function merging({ T }: Element): string {
  return `<Zd>.${T}, <Pg>/m`;
}

export function list(field: string, count: number, { T }: { readonly T: string }, stride?: number): Operand {
  return registerList({ bank: 'Z', field, count, suffix: T, stride });
}

/** Pd and the next predicate, as in `{ p0.s, p1.s }`. */
export function predicatePair({ T }: Element): Operand {
  const next = (d: number): number => (d + 1) % PREDICATE_COUNT;
  return {
    parse(parser) {
      const member = (): number | undefined => {
        const n = REGISTERS.P.parse(parser);
        return n !== undefined && parser.expect(`.${T}`) ? n : undefined;
      };
      const at = parser.skipBlanks();
      const first = parser.expect('{') ? member() : undefined;
      if (first === undefined || !(parser.accept('-') || parser.expect(','))) return false;
      const second = member();
      if (second === undefined || !parser.expect('}')) return false;
      if (second !== next(first)) return parser.reject('the registers must be consecutive', at);
      return parser.set('d', first, at, 'the first register number');
    },
    print: ({ d }) => `{ p${d}.${T}, p${next(d)}.${T} }`,
  };
}

/** The bank of a general register that holds one element. */
export const generalBank = ({ bits }: Element): string => (bits === 64 ? 'X' : 'W');

/** A B, H, S or D register. */
export const scalar = ({ T }: Element, field: string): string => `<${T.toUpperCase()}${field}>`;

/** `#imm{, lsl #8}`, which also takes the shifted value itself. A signed one may be written as its lane's bits. */
export function shiftableImmediate({ bits }: Element, signed: boolean): Operand {
  const [min, max] = signed ? [-128n, 127n] : [0n, 255n];
  return {
    parse(parser) {
      const at = parser.skipBlanks();
      const parsed = parser.immediate();
      if (!parsed) return parser.expected('a number');
      const hasShift = parser.accept(',');
      if (hasShift && !parser.expect('lsl')) return false;
      if (hasShift) parser.accept('#');
      const shift = hasShift ? parser.immediate()?.value : 0n;
      if (shift !== 0n && (shift !== 8n || bits === 8))
        return parser.reject(`the shift must be ${bits === 8 ? 0 : '0 or 8'}`, at);
      if (!parsed.isKnown) return true;
      const whole = parsed.value << shift;
      const value = signed && whole === BigInt.asUintN(bits, whole) ? BigInt.asIntN(bits, whole) : whole;
      const isShifted = shift === 8n || (bits > 8 && value !== 0n && value % 256n === 0n);
      const imm = isShifted ? value >> 8n : value;
      if (imm < min || imm > max) {
        return parser.reject(
          `the immediate must be ${min}..${max}${bits > 8 ? ', or that times 256' : ''}, not ${whole}`,
          at,
        );
      }
      return parser.set('imm', imm, at) && (bits === 8 || parser.set('h', Number(isShifted), at));
    },
    print: ({ imm, h }) => (h ? `${imm}, lsl #8` : String(imm)),
  };
}

/** A shift by a constant. Its encoding has the element size as a leading 1 in `tszh:tszl`. */
export interface ConstantShift {
  readonly tszh: string;
  /** `tszl` and `imm3`. */
  readonly low: string;
  readonly operands: Readonly<Record<string, Operand>>;
  amountOf(fields: Fields): number;
}

const SHIFT_BITS = {
  8: { tszh: '00', low: '01 amount[2:0]' },
  16: { tszh: '00', low: '1 amount[3:0]' },
  32: { tszh: '01', low: 'amount[4:0]' },
  64: { tszh: '1 amount[5]', low: 'amount[4:0]' },
};

export function constantShift({ bits }: Element, isRight: boolean): ConstantShift {
  if (!isRight) return { ...SHIFT_BITS[bits], operands: {}, amountOf: ({ amount }) => amount };
  const amountOf = ({ amount }: Fields): number => bits - amount;
  const toFields = (shift: number): Fields => ({ amount: bits - shift });
  const amount = rangeOperand({ what: 'shift', min: 1, max: bits, toFields, fromFields: amountOf });
  return { ...SHIFT_BITS[bits], operands: { amount }, amountOf };
}

/** Bits 23:16 of an instruction that takes `Zm.T[index]`. */
export function indexedBits({ bits }: Element): string {
  if (bits === 16) return '0 index[2] 1 index[1:0] mmm';
  return bits === 32 ? '10 1 index[1:0] mmm' : '11 1 index[0] mmmm';
}
