// In a by-element form, the field `index` picks from `Vm`. Otherwise each lane picks its own.

import { bf16, f16, f32, u16, u32 } from '@lanewise/numerics';
import { repeatedLanes, type V128, v128, widenFloats } from '@lanewise/toolkit/wasm';
import type { ArmTranslator } from '../../translator.ts';
import { type ArmForm, type Details, illegalWhenStreaming, instruction } from '../define.ts';
import { indexedElement } from '../shapes.ts';
import { floatOptions } from './fast-path.ts';
import { pickLanes, setLanes, writeLanes } from './lanes.ts';
import { type FloatShape, SINGLE, vectorsOf, wholeVectorOf } from './precisions.ts';
import {
  bfloatDotAdd,
  bfloatMatMulAdd,
  bfloatsOf,
  translateBfloatDotAdd,
  translateBfloatMatMulAdd,
  translateWideningMultiplyAdd,
} from './widening-rules.ts';

const FOUR_SINGLES = wholeVectorOf(SINGLE);
const HALF_ELEMENT = indexedElement(16);
const PAIR_ELEMENT = indexedElement(32);

/** `Vm`, or its element `index` in every lane. */
function secondSource(t: ArmTranslator, bits: number, m: number, index?: number): V128 {
  return index === undefined ? t.v(m) : t.let(pickLanes(bits, t.v(m), t.v(m), () => index));
}

/** FMLAL and FMLSL, which take the lower (0) or upper (1) half of their sources. */
function halfMultiplyAdd(shape: FloatShape, subtracts: boolean, part: number): Details {
  const { count } = shape;
  const first = part * count;
  const negation = f16.zero(subtracts);
  return {
    feature: 'fp16fml',
    illegalIn: illegalWhenStreaming,
    summary: `Floating-point fused multiply-${subtracts ? 'subtract' : 'add'} long`,
    run(cpu, { d, n, m, index }) {
      const [a, b, addends] = [cpu.v.lanes(n, u16), cpu.v.lanes(m, u16), cpu.v.lanes(d, u32)];
      writeLanes(cpu, d, shape, (lane) =>
        f32.multiplyAddWidening(
          f16,
          a[first + lane] ^ negation,
          b[index ?? first + lane],
          addends[lane],
          cpu.fp,
        ),
      );
    },
    translate(t, { d, n, m, index }) {
      const options = floatOptions(t, count);
      const widen = (halves: V128): V128 =>
        widenFloats(
          t,
          'f16',
          pickLanes(16, halves, halves, (lane) => first + lane),
          options,
        );
      const a = widen(subtracts ? t.let(v128.xor(t.v(n), repeatedLanes(16, negation))) : t.v(n));
      const b = widen(secondSource(t, 16, m, index));
      setLanes(t, d, shape, translateWideningMultiplyAdd(t, t.v(d), a, b, options));
    },
  };
}

function halfMultiplyAdds(shape: FloatShape): ArmForm[] {
  const { Q, count } = shape;
  const { operand, LMRm, H } = HALF_ELEMENT;
  return ['fmlal', 'fmlsl'].flatMap((name, S) =>
    ['', '2'].flatMap((suffix, U) => {
      const start = `${name}${suffix} ${shape.register('d')}, <Vn>.${count}h`;
      const details = halfMultiplyAdd(shape, S === 1, U);
      return [
        instruction(
          `${start}, <Vm>.${count}h`,
          `0 ${Q} ${U} 01110 ${S} 0 1 mmmmm 11${1 - U}01 1 nnnnn ddddd`,
          details,
        ),
        instruction(
          `${start}, ${operand}`,
          `0 ${Q} ${U} 01111 10 ${LMRm} ${U}${S}00 ${H} 0 nnnnn ddddd`,
          details,
        ),
      ];
    }),
  );
}

const BFLOAT = { feature: 'bf16', illegalIn: illegalWhenStreaming } as const;

/** The `Q` bit picks the bottom or the top element of each pair. */
function bfloatMultiplyAdds(half: 'bottom' | 'top', Q: number): ArmForm[] {
  const { operand, LMRm, H } = HALF_ELEMENT;
  const details: Details = {
    ...BFLOAT,
    summary: `BFloat16 fused multiply-add long, ${half}`,
    run(cpu, { d, n, m, index }) {
      const [a, b, addends] = [cpu.v.lanes(n, u16), cpu.v.lanes(m, u16), cpu.v.lanes(d, u32)];
      writeLanes(cpu, d, FOUR_SINGLES, (lane) =>
        f32.multiplyAddWidening(bf16, a[2 * lane + Q], b[index ?? 2 * lane + Q], addends[lane], cpu.fp),
      );
    },
    translate(t, { d, n, m, index }) {
      const a = bfloatsOf(t.v(n), Q);
      const b =
        index === undefined ? bfloatsOf(t.v(m), Q) : bfloatsOf(secondSource(t, 32, m, index >> 1), index & 1);
      t.setV(d, translateWideningMultiplyAdd(t, t.v(d), a, b, floatOptions(t, FOUR_SINGLES.count)));
    },
  };
  const start = `bfmlal${half[0]} <Vd>.4s, <Vn>.8h`;
  return [
    instruction(`${start}, <Vm>.8h`, `0 ${Q} 1 01110 11 0 mmmmm 111111 nnnnn ddddd`, details),
    instruction(`${start}, ${operand}`, `0 ${Q} 0 01111 11 ${LMRm} 1111 ${H} 0 nnnnn ddddd`, details),
  ];
}

function bfloatDots(shape: FloatShape): ArmForm[] {
  const { Q, count } = shape;
  const { LMRm, H } = PAIR_ELEMENT;
  const details: Details = {
    ...BFLOAT,
    summary: 'BFloat16 dot product',
    run(cpu, { d, n, m, index }) {
      const [a, b, addends] = [n, m, d].map((register) => cpu.v.lanes(register, u32));
      writeLanes(cpu, d, shape, (lane) => bfloatDotAdd(addends[lane], a[lane], b[index ?? lane], cpu.fp));
    },
    translate: (t, { d, n, m, index }) =>
      setLanes(t, d, shape, translateBfloatDotAdd(t, t.v(d), t.v(n), secondSource(t, 32, m, index), count)),
  };
  const start = `bfdot ${shape.register('d')}, <Vn>.${2 * count}h`;
  return [
    instruction(`${start}, <Vm>.${2 * count}h`, `0 ${Q} 1 01110 01 0 mmmmm 111111 nnnnn ddddd`, details),
    instruction(`${start}, <Vm>.2h[<index>]`, `0 ${Q} 0 01111 01 ${LMRm} 1111 ${H} 0 nnnnn ddddd`, details),
  ];
}

function bfloatMatrixMultiply(): ArmForm {
  return instruction('bfmmla <Vd>.4s, <Vn>.8h, <Vm>.8h', '0 1 1 01110 01 0 mmmmm 111011 nnnnn ddddd', {
    ...BFLOAT,
    summary: 'BFloat16 matrix multiply-accumulate',
    run(cpu, { d, n, m }) {
      const [a, b, addends] = [n, m, d].map((register) => cpu.v.lanes(register, u32));
      writeLanes(cpu, d, FOUR_SINGLES, (lane) => bfloatMatMulAdd(addends[lane], a, b, lane, cpu.fp));
    },
    translate: (t, { d, n, m }) => t.setV(d, translateBfloatMatMulAdd(t, t.v(d), t.v(n), t.v(m))),
  });
}

export function wideningInstructions(): ArmForm[] {
  return [
    ...vectorsOf(SINGLE).flatMap(halfMultiplyAdds),
    ...vectorsOf(SINGLE).flatMap(bfloatDots),
    ...bfloatMultiplyAdds('bottom', 0),
    ...bfloatMultiplyAdds('top', 1),
    bfloatMatrixMultiply(),
  ];
}
