import { countLeadingZerosBig, countTrailingZerosBig } from '@lanewise/numerics';
import { type Operand, type Pseudo, pseudo } from '@lanewise/toolkit/isa';
import type { Xlen } from '../../define.ts';
import { highPart, lowPart } from '../../syntax/relocations.ts';

// The sequences are the ones that LLVM picks when it has only the base instructions.

type Step = readonly [mnemonic: string, immediate: bigint | number];

const fits = (value: bigint, bits: number): boolean => value === BigInt.asIntN(bits, value);
const signed = (value: bigint): bigint => BigInt.asIntN(64, value);

/** The most that `direct` ever needs. */
const LONGEST = 8;

/** `lui` and `addi` for the top 32 bits, then a shift and an add for each further run. */
function direct(value: bigint, xlen: Xlen): Step[] {
  const low = lowPart(value);
  const rest = signed(value - low);
  if (fits(value, 32)) {
    if (rest === 0n) return [['addi', low]];
    const add: Step = [xlen === 64 && !fits(rest, 32) ? 'addiw' : 'addi', low];
    return low === 0n ? [['lui', highPart(value)]] : [['lui', highPart(value)], add];
  }
  const add: Step[] = low === 0n ? [] : [['addi', low]];
  if (fits(rest, 32)) return [...direct(rest, xlen), ...add];
  const zeros = countTrailingZerosBig(rest, 64);
  const top = rest >> BigInt(zeros);
  // `lui` supplies twelve zeros for nothing.
  const shift = zeros > 12 && !fits(top, 12) && fits(top << 12n, 32) ? zeros - 12 : zeros;
  return [...direct(rest >> BigInt(shift), xlen), ['slli', shift], ...add];
}

/** A positive value, made at the top of the register with ones or zeros below it and shifted down. */
function shiftedDown(value: bigint): Step[][] {
  const zeros = BigInt(countLeadingZerosBig(value, 64));
  const fillers = [(1n << zeros) - 1n, 0n];
  return fillers.map((filler) => [...direct(signed((value << zeros) | filler), 64), ['srli', zeros]]);
}

function shortest(sequences: readonly Step[][]): Step[] {
  return sequences.reduce((best, other) => (other.length < best.length ? other : best));
}

function sequenceFor(value: bigint, xlen: Xlen): Step[] {
  let best = direct(value, xlen);
  if (best.length >= 2 && lowPart(value) !== 0n && value % 2n === 0n) {
    const zeros = countTrailingZerosBig(value, 64);
    const odd = value >> BigInt(zeros);
    const shiftedUp: Step[] = [...direct(odd, xlen), ['slli', zeros]];
    // With six bits, both instructions can be compressed.
    best = fits(odd, 6) ? shiftedUp : shortest([best, shiftedUp]);
  }
  if (best.length <= 2) return best;

  // Rounding low bits such as 0x17ff up to 0x1800 lets the next run carry further.
  if (lowPart(value) > 0n && value & 0x1000n) {
    const excess = lowPart(value) - 0x800n;
    best = shortest([best, [...direct(signed(value - excess), xlen), ['addi', excess]]]);
  }
  if (value > 0n) return shortest([best, ...shiftedDown(value)]);
  const inverse = shortest(shiftedDown(~value));
  return best.length > 3 && inverse.length <= LONGEST ? shortest([best, [...inverse, ['xori', -1]]]) : best;
}

/** A constant of XLEN bits, signed or not, as two halves. */
function constantOperand(xlen: Xlen): Operand {
  return {
    parse(parser) {
      const at = parser.skipBlanks();
      const parsed = parser.expression();
      if (!parsed) return parser.expected('a number');
      const value = parsed.isKnown ? parsed.value : 0n;
      if (!fits(value, xlen) && value !== BigInt.asUintN(xlen, value)) {
        return parser.reject(`${value} does not fit in ${xlen} bits`, at);
      }
      parser.set('low', BigInt.asUintN(32, value), at);
      return parser.set('high', BigInt.asIntN(xlen, value) >> 32n, at);
    },
    print: ({ high, low }) => String(joinHalves(high, low)),
  };
}

const joinHalves = (high: number, low: number): bigint => (BigInt(high) << 32n) | BigInt(low);

export function loadImmediate(xlen: Xlen): Pseudo {
  return pseudo('li <rd>, <constant>', {
    summary: 'Load any constant',
    operands: { constant: constantOperand(xlen) },
    expand: ({ rd, high, low }) =>
      sequenceFor(joinHalves(high, low), xlen).map(([mnemonic, immediate], index) => {
        if (mnemonic === 'lui') return `lui x${rd}, ${immediate}`;
        return `${mnemonic} x${rd}, x${index === 0 ? 0 : rd}, ${immediate}`;
      }),
  });
}
