// Conversions. A narrow value lies in the low bits of a lane as wide as the wider type.

import { bf16, createFloatEnvironment, type FloatFormat, f16, f32, f64 } from '@lanewise/numerics';
import { narrowFloats, repeatedLanes, v128, widenFloats } from '@lanewise/toolkit/wasm';
import type { ArmForm } from '../define.ts';
import { floatOptions } from '../float/fast-path.ts';
import { convertFromInteger, convertToInteger } from '../float/rules.ts';
import { unzip, ZERO, zip } from '../simd/shuffles.ts';
import { type Define, DOUBLEWORD, type Element, HALFWORD, sve, sve2, WORD } from './define.ts';
import { laneWise, MERGING } from './lane-wise.ts';
import { float, formatOf, narrowing, type Operation } from './operations.ts';
import { widened, ZD, ZN } from './sources.ts';

type HostNarrow = Parameters<typeof widenFloats>[1];

const ELEMENT_OF: Readonly<Record<number, Element>> = { 16: HALFWORD, 32: WORD, 64: DOUBLEWORD };

/** SVE always uses IEEE half precision, whatever FPCR.AHP says. */
export function precision(from: FloatFormat, to: FloatFormat, roundsToOdd = false): Operation {
  const operation: Operation = {
    summary: `Floating-point convert from ${from.name} to ${to.name}${roundsToOdd ? ', rounding to odd' : ''}`,
    idle: ({ bits }) => repeatedLanes(bits, from.fromNumber(1)),
    resultPart: () => ({ bits: to.width, part: 0 }),
    prepare: (cpu) => (a) => {
      const env = roundsToOdd ? { ...createFloatEnvironment(cpu.fp), rounding: 'odd' as const } : cpu.fp;
      const result = to.convertFrom(from, from.fromBits(a), env);
      cpu.fp.flags = env.flags;
      return BigInt(result);
    },
  };
  if (roundsToOdd || Math.max(from.width, to.width) !== 2 * Math.min(from.width, to.width)) return operation;
  return {
    ...operation,
    translate(t, { bits }, [a]) {
      const options = floatOptions(t, 128 / bits);
      if (from.width < to.width)
        return widenFloats(t, from.name as HostNarrow, unzip(from.width, a, a, 0), options);
      return zip(to.width, narrowFloats(t, to.name as HostNarrow, a, options), ZERO, 0);
    },
  };
}

function form(
  define: Define,
  name: string,
  top: string,
  opcode: string,
  to: Element,
  from: Element,
  details: (wider: Element) => Parameters<Define>[2],
): ArmForm {
  const [opc, rest] = opcode.split(' ');
  return define(
    `${name} <Zd>.${to.T}, <Pg>/m, <Zn>.${from.T}`,
    `${top} ${opc} ${rest} 101 ggg nnnnn ddddd`,
    details(to.bits > from.bits ? to : from),
  );
}

/** `top` names the SVE2 form whose narrow value is in the top half of each lane. */
const PRECISIONS = [
  { name: 'fcvt', opcode: '10 001000', from: f32, to: f16, top: 'fcvtnt' },
  { name: 'fcvt', opcode: '10 001001', from: f16, to: f32, top: 'fcvtlt' },
  { name: 'bfcvt', opcode: '10 001010', from: f32, to: bf16, top: 'bfcvtnt' },
  { name: 'fcvt', opcode: '11 001000', from: f64, to: f16 },
  { name: 'fcvt', opcode: '11 001001', from: f16, to: f64 },
  { name: 'fcvt', opcode: '11 001010', from: f64, to: f32, top: 'fcvtnt' },
  { name: 'fcvt', opcode: '11 001011', from: f32, to: f64, top: 'fcvtlt' },
  { name: 'fcvtx', opcode: '00 001010', from: f64, to: f32, top: 'fcvtxnt' },
];

function precisionForms(): ArmForm[] {
  return PRECISIONS.flatMap(({ name, opcode, from, to, top }) => {
    const operation = precision(from, to, name === 'fcvtx');
    const feature = to === bf16 ? 'bf16' : undefined;
    const elements = [ELEMENT_OF[to.width], ELEMENT_OF[from.width]] as const;
    const plain = form(name === 'fcvtx' ? sve2 : sve, name, '01100101', opcode, ...elements, (wider) => ({
      ...laneWise(operation, wider, [ZN], MERGING),
      feature,
    }));
    if (!top) return [plain];
    const upper = form(feature ? sve : sve2, top, '01100100', opcode, ...elements, (wider) => ({
      ...(to.width > from.width
        ? laneWise(operation, wider, [widened(ZN)], { ...MERGING, part: 1 })
        : laneWise(
            { ...narrowing(operation, 'none', true), idle: operation.idle },
            wider,
            [ZN, ZD],
            MERGING,
          )),
      feature,
    }));
    return [plain, upper];
  });
}

/** The `opc` and `opc2` bits for each pair of a float and an integer size. */
const INTEGER_PAIRS = [
  { floats: HALFWORD, integers: HALFWORD, opc: '01', opc2: '01' },
  { floats: HALFWORD, integers: WORD, opc: '01', opc2: '10' },
  { floats: HALFWORD, integers: DOUBLEWORD, opc: '01', opc2: '11' },
  { floats: WORD, integers: WORD, opc: '10', opc2: '10' },
  { floats: DOUBLEWORD, integers: WORD, opc: '11', opc2: '00' },
  { floats: WORD, integers: DOUBLEWORD, opc: '11', opc2: '10' },
  { floats: DOUBLEWORD, integers: DOUBLEWORD, opc: '11', opc2: '11' },
];

function integerForms(signed: boolean): ArmForm[] {
  const [s, U] = signed ? ['s', 0] : ['u', 1];
  return INTEGER_PAIRS.flatMap(({ floats, integers, opc, opc2 }) => {
    const format = formatOf(floats);
    const type = { bits: integers.bits, signed };
    const sameWidth = {
      from: float(convertFromInteger(signed)),
      to: float(convertToInteger(signed, 'toward-zero')),
    };
    const mixed: typeof sameWidth = {
      from: {
        summary: sameWidth.from.summary,
        resultPart: () => ({ bits: floats.bits, part: 0 }),
        prepare: (cpu) => (a) =>
          BigInt(format.fromInteger((signed ? BigInt.asIntN : BigInt.asUintN)(type.bits, a), cpu.fp)),
      },
      to: {
        summary: sameWidth.to.summary,
        resultPart: () => ({ bits: integers.bits, part: 0 }),
        prepare: (cpu) => (a) => format.toIntegerBig(format.fromBits(a), type, cpu.fp, 'toward-zero'),
      },
    };
    const { from, to } = floats === integers ? sameWidth : mixed;
    // Zero, unlike the bits of 1.0, converts exactly.
    const fromIntegers = { ...from, idle: () => v128.const(0n) };
    return [
      form(sve, `${s}cvtf`, '01100101', `${opc} 010${opc2}${U}`, floats, integers, (wider) =>
        laneWise(fromIntegers, wider, [ZN], MERGING),
      ),
      form(sve, `fcvtz${s}`, '01100101', `${opc} 011${opc2}${U}`, integers, floats, (wider) =>
        laneWise(to, wider, [ZN], MERGING),
      ),
    ];
  });
}

export function conversionInstructions(): ArmForm[] {
  return [...precisionForms(), ...integerForms(true), ...integerForms(false)];
}
