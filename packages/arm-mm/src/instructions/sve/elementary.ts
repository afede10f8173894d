// The steps from which maths libraries build exp, log, sin and cos, and the integer estimates.

import {
  bitLength,
  FloatFlag,
  type FloatFormat,
  integerSquareRootBig,
  shiftRightBig,
} from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import type { ArmForm } from '../define.ts';
import { URECPE, URSQRTE } from '../float/estimates.ts';
import { FMLA, type LaneRule } from '../float/rules.ts';
import { unary } from './arithmetic.ts';
import { type Element, nonStreaming, sve2, WIDE_ELEMENTS, WORD } from './define.ts';
import { laneWise, MERGING } from './lane-wise.ts';
import { merging, vectors } from './operands.ts';
import { float, type Operation } from './operations.ts';
import { ZD, ZM, ZN } from './sources.ts';

/** The fraction field nearest to 2^(step / 2^stepBits), found by taking `stepBits` square roots. */
function fractionOfPower({ fractionBits }: FloatFormat, step: bigint, stepBits: number): bigint {
  let root = 1n << (step + BigInt((fractionBits + 1) << stepBits));
  for (let i = 0; i < stepBits; i++) root = integerSquareRootBig(root);
  return BigInt.asUintN(fractionBits, shiftRightBig(root, 1, 'half-up'));
}

const FEXPA: LaneRule = {
  summary: 'Floating-point power of two, from a biased fixed-point exponent',
  run(format, _, a) {
    const stepBits = format.width === 16 ? 5 : 6;
    const exponent = BigInt.asUintN(format.exponentBits, BigInt(a) >> BigInt(stepBits));
    const fraction = fractionOfPower(format, BigInt.asUintN(stepBits, BigInt(a)), stepBits);
    return format.fromFields(false, Number(exponent), Number(fraction));
  },
};

const FLOGB: LaneRule = {
  summary: 'Floating-point base 2 logarithm, rounded down to an integer',
  run(format, env, a) {
    const size = Math.abs(format.toNumber(a, env));
    const mostNegative = -(1n << BigInt(format.width - 1));
    if (size === Infinity) {
      observer.active?.note('saturated', ~mostNegative, Infinity);
      return format.fromBits(~mostNegative);
    }
    if (size === 0 || Number.isNaN(size)) {
      env.flags |= FloatFlag.invalid;
      if (size === 0) observer.active?.note('saturated', mostNegative, -Infinity);
      else observer.active?.note('nan');
      return format.fromBits(mostNegative);
    }
    const field = format.exponentField(a);
    const subnormalField = bitLength(format.fractionField(a)) - format.fractionBits;
    return format.fromBits((field || subnormalField) - format.bias);
  },
};

const FTSMUL: LaneRule = {
  summary: 'Floating-point square, with the sign that a quadrant needs',
  run(format, env, a, quadrant) {
    const square = format.multiply(a, a, env);
    return BigInt(quadrant) & 1n && !format.isNaN(square) ? format.negate(square) : square;
  },
};

const FTSSEL: LaneRule = {
  summary: 'Floating-point last factor of the series that a quadrant needs',
  run(format, _, a, quadrant) {
    const factor = BigInt(quadrant) & 1n ? format.fromNumber(1) : a;
    return BigInt(quadrant) & 2n ? format.negate(factor) : factor;
  },
};

/** The architecture's coefficients, as bits. Those that are left out are zero. */
const SERIES: Readonly<Record<number, { sine: readonly bigint[]; cosine: readonly bigint[] }>> = {
  16: { sine: [0x3c00n, 0xb155n, 0x2030n], cosine: [0x3c00n, 0xb800n, 0x293an] },
  32: {
    sine: [0x3f800000n, 0xbe2aaaabn, 0x3c088886n, 0xb95008b9n, 0x36369d6dn],
    cosine: [0x3f800000n, 0xbf000000n, 0x3d2aaaa6n, 0xbab60705n, 0x37cd37ccn],
  },
  64: {
    sine: [
      0x3ff0000000000000n,
      0xbfc5555555555543n,
      0x3f8111111110f30cn,
      0xbf2a01a019b92fc6n,
      0x3ec71de351f3d22bn,
      0xbe5ae5e2b60f7b91n,
      0x3de5d8408868552fn,
    ],
    cosine: [
      0x3ff0000000000000n,
      0xbfe0000000000000n,
      0x3fa5555555555536n,
      0xbf56c16c16c13a0bn,
      0x3efa01a019b1e8d8n,
      0xbe927e4f7282f468n,
      0x3e21ee96d2641b13n,
      0xbda8f76380fbb401n,
    ],
  },
};

const FTMAD: Operation = {
  summary: 'Floating-point step of the sine series, or for a negative square the cosine series',
  prepare(cpu, element, fields) {
    const multiplyAdd = float(FMLA).prepare(cpu, element, fields);
    const { sine, cosine } = SERIES[element.bits];
    return (sum, square) => {
      const size = BigInt.asUintN(element.bits - 1, square);
      return multiplyAdd(sum, size, (size === square ? sine : cosine)[fields.term] ?? 0n);
    };
  },
};

function formsOf(element: Element): ArmForm[] {
  const { size } = element;
  return [
    nonStreaming(
      `fexpa ${vectors(element, 'dn')}`,
      `00000100 ${size} 1 00000 101110 nnnnn ddddd`,
      laneWise(float(FEXPA), element, [ZN]),
    ),
    sve2(
      `flogb ${merging(element)}, ${vectors(element, 'n')}`,
      `01100101 00 011 ${size} 0 101 ggg nnnnn ddddd`,
      laneWise(float(FLOGB), element, [ZN], MERGING),
    ),
    nonStreaming(
      `ftsmul ${vectors(element, 'dnm')}`,
      `01100101 ${size} 0 mmmmm 000011 nnnnn ddddd`,
      laneWise(float(FTSMUL), element, [ZN, ZM]),
    ),
    nonStreaming(
      `ftssel ${vectors(element, 'dnm')}`,
      `00000100 ${size} 1 mmmmm 101100 nnnnn ddddd`,
      laneWise(float(FTSSEL), element, [ZN, ZM]),
    ),
    nonStreaming(
      `ftmad ${vectors(element, 'ddm')}, #<term>`,
      `01100101 ${size} 010 term[2:0] 100000 mmmmm ddddd`,
      laneWise(FTMAD, element, [ZD, ZM]),
    ),
  ];
}

export function elementaryInstructions(): ArmForm[] {
  return [
    ...WIDE_ELEMENTS.flatMap(formsOf),
    ...unary(sve2, 'urecpe', '01000100 000000 101', float(URECPE), [WORD]),
    ...unary(sve2, 'ursqrte', '01000100 000001 101', float(URSQRTE), [WORD]),
  ];
}
