// What an instruction does to each lane, made from the rules that AdvSIMD has too.

import {
  type FloatEnvironment,
  type FloatFormat,
  f16,
  f32,
  f64,
  saturateSignedBig,
  saturateUnsignedBig,
} from '@lanewise/numerics';
import { type Observation, observer } from '@lanewise/numerics/internal';
import type { Fields } from '@lanewise/toolkit/isa';
import { floatLanes, repeatedLanes, type V128, v128 } from '@lanewise/toolkit/wasm';
import type { ArmCpu } from '../../cpu.ts';
import type { ArmTranslator } from '../../translator.ts';
import { floatOptions, silentOptions } from '../float/fast-path.ts';
import type { LaneRule as FloatRule } from '../float/rules.ts';
import { silentEnvironment } from '../float/widening-rules.ts';
import { applyRule, hasSignedResult, type LaneRule } from '../simd/rules/rule.ts';
import { Segment } from '../simd/segment.ts';
import { ZERO } from '../simd/shuffles.ts';
import type { Element } from './define.ts';

export interface Operation {
  readonly summary: string;
  /** How the sources are read. */
  readonly signed?: boolean;
  /** Set where the last operand is a running sum, to which the result adds without wrapping: how to read it. */
  readonly accumulator?: 'signed' | 'unsigned' | 'either';
  /** Set where the result fills only part of its lane: how wide it is, and which such part. */
  resultPart?(element: Element): { readonly bits: number; readonly part: number };
  /** What inactive lanes are given, where their own values could make the translation bail out. */
  idle?(element: Element): V128;
  /** Gives the function from the sources' lanes to a result lane. */
  prepare(cpu: ArmCpu, element: Element, fields: Fields): (...operands: bigint[]) => bigint;
  translate?(t: ArmTranslator, element: Element, operands: readonly V128[], fields: Fields): V128;
}

/** Tells the numerics report that `operation` has just made `result`, for lane `e` of `register`. */
export function observeLane(
  observation: Observation,
  operation: Operation,
  element: Element,
  register: string,
  e: number,
  lastOperand: bigint,
  result: bigint,
): void {
  const { accumulator, resultPart } = operation;
  const addend = result - lastOperand;
  if (accumulator === 'either') observation.signlessTotal([lastOperand, addend], element.bits);
  else if (accumulator)
    observation.accumulation(lastOperand, addend, { bits: element.bits, signed: accumulator === 'signed' });
  const { bits, part } = resultPart?.(element) ?? { bits: element.bits, part: 0 };
  observation.wrote(register, (e * element.bits) / bits + part, bits);
}

export const MOVE: Operation = {
  summary: 'Copy',
  prepare: () => (n) => n,
  translate: (_t, _element, [n]) => n,
};

/** The operands are `n`, `m` and `d`. SVE does not record saturation. */
export function integer(rule: LaneRule): Operation {
  const { summary, signed = false, translate } = rule;
  return {
    summary,
    signed,
    prepare(_, { bits }) {
      const extend = hasSignedResult(rule) ? BigInt.asIntN : BigInt.asUintN;
      return (n, m?: bigint, d = 0n) => {
        const lane = { n, m: m ?? 0n, d: extend(bits, d), bits };
        const result = applyRule(rule, lane);
        observer.active?.operands([
          ...(rule.readsDestination ? [lane.d] : []),
          n,
          ...(m === undefined ? [] : [m]),
        ]);
        return result;
      };
    },
    translate:
      translate &&
      ((t, { bits }, [n, m = ZERO, d = ZERO]) => translate(new Segment(t, bits, signed), { n, m, d })),
  };
}

/** A rule whose second source is a constant. The operands are `n` and `d`. */
export function shifting(rule: LaneRule<number>, amountOf: (fields: Fields) => number): Operation {
  const { summary, signed = false, translate } = rule;
  return {
    summary,
    signed,
    prepare(_, { bits }, fields) {
      const m = BigInt(amountOf(fields));
      const extend = signed ? BigInt.asIntN : BigInt.asUintN;
      return (n, d = 0n) => {
        const result = applyRule(rule, { n, m, d: extend(bits, d), bits });
        observer.active?.operands(rule.readsDestination ? [extend(bits, d), n, m] : [n, m]);
        return result;
      };
    },
    translate:
      translate &&
      ((t, { bits }, [n, d = ZERO], fields) =>
        translate(new Segment(t, bits, signed), { n, m: amountOf(fields), d })),
  };
}

export type Saturation = 'signed' | 'unsigned' | 'none';

/** Halves the width of a result. The bottom form zeroes the top half; the top form keeps the last operand's bottom half. */
export function narrowing(wide: Operation, saturation: Saturation, top: boolean): Operation {
  const { translate, signed = false } = wide;
  return {
    summary: `${wide.summary}, ${saturation === 'none' ? '' : 'saturating and '}narrowing (${top ? 'top' : 'bottom'})`,
    signed,
    resultPart: ({ bits }) => ({ bits: bits / 2, part: Number(top) }),
    prepare(cpu, element, fields) {
      const half = element.bits / 2;
      const exact = wide.prepare(cpu, element, fields);
      const fit = {
        signed: saturateSignedBig,
        unsigned: saturateUnsignedBig,
        none: (value: bigint) => value,
      }[saturation];
      return (...operands) => {
        const narrow = BigInt.asUintN(half, fit(exact(...operands), half));
        observer.active?.operands(operands.slice(0, -1));
        return top ? (narrow << BigInt(half)) | BigInt.asUintN(half, operands[operands.length - 1]) : narrow;
      };
    },
    translate:
      translate &&
      ((t, element, operands, fields) => {
        const v = new Segment(t, element.bits, signed);
        const half = element.bits / 2;
        const min = saturation === 'signed' ? -(2 ** (half - 1)) : 0;
        let result: V128 = v.let(translate(t, element, operands, fields));
        if (saturation !== 'none')
          result = v.max(v.let(v.min(result, v.constant(min + 2 ** half - 1))), v.constant(min));
        const bottom = v.constant(2 ** half - 1);
        return top
          ? v128.or(v.shiftLeft(result, half), v128.and(operands[operands.length - 1], bottom))
          : v128.and(result, bottom);
      }),
  };
}

type FloatWidth = 16 | 32 | 64;

const FORMATS: Readonly<Record<number, FloatFormat>> = { 16: f16, 32: f32, 64: f64 };

export const formatOf = ({ bits }: Element): FloatFormat => FORMATS[bits];

/** 1.0, which no float operation bails out on. */
const ones = (element: Element): V128 => repeatedLanes(element.bits, formatOf(element).fromNumber(1));

/** Operations on ZA give default NaNs, and leave FPSR alone. */
export function environmentOf(cpu: ArmCpu, intoZa: boolean): FloatEnvironment {
  return intoZa ? silentEnvironment(cpu.fp) : cpu.fp;
}

export function float(rule: FloatRule, intoZa = false): Operation {
  const { summary, translate } = rule;
  return {
    summary,
    idle: ones,
    prepare(cpu, element) {
      const format = formatOf(element);
      const env = environmentOf(cpu, intoZa);
      return (...lanes) => {
        const operands = lanes.map((bits) => format.fromBits(bits));
        const result = rule.run(format, env, ...operands);
        observer.active?.operands(operands.map((operand) => format.toNumber(operand)));
        return BigInt(result);
      };
    },
    translate:
      translate &&
      ((t, { bits }, operands) => {
        const count = 128 / bits;
        const options = rule.ignoresFpcr
          ? { count, inexactSet: true }
          : (intoZa ? silentOptions : floatOptions)(t, count);
        return translate(floatLanes(t, bits as FloatWidth, options), ...operands);
      }),
  };
}
