// Products of narrow elements that are added into wide lanes. The operands are `n`, `m` and the accumulator.

import { bf16, type FloatFormat, f16, f32 } from '@lanewise/numerics';
import { type FloatOptions, floatLanes, i32x4, type V128, widenFloats } from '@lanewise/toolkit/wasm';
import type { ArmTranslator } from '../../translator.ts';
import { floatOptions, silentOptions } from '../float/fast-path.ts';
import {
  bfloatDotAdd,
  dotAdd,
  translateBfloatDotAdd,
  translateWideningMultiplyAdd,
} from '../float/widening-rules.ts';
import { type Signs, translateDot } from '../simd/rules/products.ts';
import { Segment } from '../simd/segment.ts';
import { indices, type Part, unzip } from '../simd/shuffles.ts';
import { environmentOf, type Operation } from './operations.ts';

export function describeSigns({ n, m }: Signs): string {
  if (n === m) return n ? 'Signed' : 'Unsigned';
  return n ? 'Signed by unsigned' : 'Unsigned by signed';
}

/** The sum of the products of the `ways` narrow integers in two lanes. */
function sumOfProducts(n: bigint, m: bigint, narrowBits: number, ways: number, signs: Signs): bigint {
  const readN = signs.n ? BigInt.asIntN : BigInt.asUintN;
  const readM = signs.m ? BigInt.asIntN : BigInt.asUintN;
  let sum = 0n;
  for (let i = 0; i < ways; i++) {
    const shift = BigInt(i * narrowBits);
    sum += readN(narrowBits, n >> shift) * readM(narrowBits, m >> shift);
  }
  return sum;
}

export function integerDot(signs: Signs, ways: 2 | 4): Operation {
  return {
    summary: `${describeSigns(signs)} ${ways}-way dot product`,
    accumulator: signs.n || signs.m ? 'signed' : 'unsigned',
    prepare:
      (_, { bits }) =>
      (n, m, sum) =>
        sum + sumOfProducts(n, m, bits / ways, ways, signs),
    translate(t, { bits }, [n, m, d]) {
      if (bits === 32 && ways === 4) return translateDot({ n, m, d }, signs);
      if (bits === 32 && signs.n) return i32x4.add(d, i32x4.dot(n, m));
      const v = new Segment(t, bits, false);
      const narrowBits = bits / ways;
      const partOf = (lanes: V128, signed: boolean, i: number): V128 =>
        v.as(bits, signed).shiftRight(v.shiftLeft(lanes, narrowBits * i), bits - narrowBits);
      return indices(ways).reduce(
        (sum, i) => v.add(sum, v.multiply(partOf(n, signs.n, i), partOf(m, signs.m, i))),
        d,
      );
    },
  };
}

const optionsFor = (t: ArmTranslator, intoZa: boolean): FloatOptions =>
  (intoZa ? silentOptions : floatOptions)(t, 4);

/** One 16-bit float of each lane, as a single. */
function widen(
  t: ArmTranslator,
  format: FloatFormat<number>,
  pairs: V128,
  part: Part,
  options: FloatOptions,
): V128 {
  return widenFloats(t, format === f16 ? 'f16' : 'bf16', unzip(16, pairs, pairs, part), options);
}

export const BFLOAT_DOT: Operation = {
  summary: 'BFloat16 dot product',
  prepare: (cpu) => (n, m, sum) => BigInt(bfloatDotAdd(Number(sum), Number(n), Number(m), cpu.fp)),
  translate: (t, _, [n, m, sum]) => translateBfloatDotAdd(t, sum, n, m),
};

export function halfDot(intoZa: boolean): Operation {
  return {
    summary: 'Half-precision dot product into single precision',
    prepare(cpu) {
      const env = environmentOf(cpu, intoZa);
      return (n, m, sum) => BigInt(dotAdd(f16, Number(sum), Number(n), Number(m), env));
    },
    translate(t, _, [n, m, sum]) {
      const options = optionsFor(t, intoZa);
      const singles = floatLanes(t, 32, options);
      // A product of two halves is exact in single precision.
      const product = (part: Part): V128 =>
        singles.multiply(widen(t, f16, n, part, options), widen(t, f16, m, part, options));
      return singles.add(sum, singles.add(product(0), product(1)));
    },
  };
}

/** A fused multiply-add of the 16-bit floats at the bottom of each lane. */
export function longMultiplyAdd(format: FloatFormat<number>, subtracts: boolean, intoZa: boolean): Operation {
  return {
    summary: `${format === bf16 ? 'BFloat16' : 'Half-precision'} multiply-${subtracts ? 'subtract' : 'add'} long`,
    prepare(cpu) {
      const env = environmentOf(cpu, intoZa);
      return (n, m, sum) => {
        const a = subtracts ? format.negate(Number(n)) : Number(n);
        return BigInt(f32.multiplyAddWidening(format, a, Number(m), Number(sum), env));
      };
    },
    translate(t, _, [n, m, sum]) {
      const options = optionsFor(t, intoZa);
      const [a, b] = [n, m].map((lanes) => widen(t, format, lanes, 0, options));
      return translateWideningMultiplyAdd(
        t,
        sum,
        subtracts ? floatLanes(t, 32, options).negate(a) : a,
        b,
        options,
      );
    },
  };
}
