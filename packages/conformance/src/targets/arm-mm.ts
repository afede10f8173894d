import { target } from '@lanewise/arm-mm';
import type { MachineVariant, TargetFacts } from './facts.ts';
import { ALL_BUT_INTEGER_GEMM, integerGemms, kernelsIn, WITHOUT_FIXED_POINT } from './shared.ts';

const FPCR = { roundingShift: 22, flushToZero: 1 << 24, defaultNaN: 1 << 25 };
const STREAMING_WITH_ZA = 0b11;

const STREAMING_LENGTHS = [{ svl: 128 }, { svl: 512 }];

const ONLY_INT8_MATRICES = Object.fromEntries(
  ALL_BUT_INTEGER_GEMM.map((name) => [name, 'it adds only products of int8 matrices']),
);

const unary = (asm: string): MachineVariant => ({ asm, inputs: { v1: 'x' }, result: 'v0' });
const binary = (asm: string): MachineVariant => ({ asm, inputs: { v1: 'a', v2: 'b' }, result: 'v0' });

export const facts: TargetFacts = {
  machine: {
    target,
    configs: [{}],
    data: /^(x|v|z|p|za|zt)\d+$|^sp$/,
    addresses: /^x|^sp$/,
    controls: (random) => ({
      svcr: random.pick([0, 0, STREAMING_WITH_ZA]),
      nzcv: random.below(16) * 2 ** 28,
      fpcr: random.chance(0.6) ? 0 : random.below(16) << FPCR.roundingShift,
      fpsr: 0,
    }),
  },

  backends: [
    {
      name: 'neon',
      configs: [{}],
      kernels: { ...integerGemms('neon/gemm-int8.s'), ...kernelsIn('neon', ALL_BUT_INTEGER_GEMM) },
    },
    { name: 'i8mm', configs: [{}], kernels: { ...integerGemms('i8mm/gemm-int8.s'), ...ONLY_INT8_MATRICES } },
    {
      name: 'sve',
      configs: [{ vl: 128 }, { vl: 512 }],
      kernels: { ...integerGemms('sve/gemm-int8.s'), ...kernelsIn('sve', ALL_BUT_INTEGER_GEMM) },
    },
    {
      name: 'sme',
      configs: STREAMING_LENGTHS,
      kernels: {
        ...integerGemms('sme/gemm-int8.s'),
        ...kernelsIn('sme', ['conv3x3', 'gemm-f32']),
        ...WITHOUT_FIXED_POINT,
      },
    },
    {
      name: 'sme2',
      configs: STREAMING_LENGTHS,
      kernels: { ...integerGemms('sme2/gemm-int8.s'), ...kernelsIn('sme2', ALL_BUT_INTEGER_GEMM) },
    },
  ],

  variants: {
    'q15-multiply': [binary('sqrdmulh v0.8h, v1.8h, v2.8h'), binary('sqdmulh v0.8h, v1.8h, v2.8h')],
    'rounding-shift': [unary('srshr v0.8h, v1.8h, #2'), unary('sshr v0.8h, v1.8h, #2')],
    'saturating-narrow': [
      unary('sqxtun v0.8b, v1.8h'),
      unary('uqxtn v0.8b, v1.8h'),
      unary('xtn v0.8b, v1.8h'),
    ],
    'complex-multiply': [
      {
        asm: `sqrdmulh v0.8h, v1.8h, v3.8h
              sqrdmlsh v0.8h, v2.8h, v4.8h
              sqrdmulh v5.8h, v1.8h, v4.8h
              sqrdmlah v5.8h, v2.8h, v3.8h
              zip1 v0.8h, v0.8h, v5.8h`,
        inputs: { v1: 'ar', v2: 'ai', v3: 'br', v4: 'bi' },
        result: 'v0',
      },
    ],
    'dot-accumulate': [
      {
        asm: 'smlal v0.4s, v1.4h, v3.4h\nsmlal v0.4s, v2.4h, v4.4h',
        inputs: { v0: 'sum', v1: 'a0', v2: 'a1', v3: 'b0', v4: 'b1' },
        result: 'v0',
      },
    ],
    'float-to-int': [unary('fcvtzs v0.4s, v1.4s'), unary('fcvtns v0.4s, v1.4s')],
    nan: [
      binary('fadd s0, s1, s2'),
      { ...binary('fadd s0, s1, s2'), label: 'fadd, FPCR.DN', set: { fpcr: FPCR.defaultNaN } },
    ],
    subnormal: [
      binary('fmul s0, s1, s2'),
      { ...binary('fmul s0, s1, s2'), label: 'fmul, FPCR.FZ', set: { fpcr: FPCR.flushToZero } },
    ],
  },
};
