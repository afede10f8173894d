import { target } from '@lanewise/xuantie';
import type { MachineVariant, TargetFacts } from './facts.ts';
import { ALL_BUT_INTEGER_GEMM, integerGemms, kernelsIn, NO_FLOATS, Q15_WORKLOADS } from './shared.ts';

const unary = (asm: string): MachineVariant => ({ asm, inputs: { vr2: 'x' }, result: 'vr0' });
const binary = (asm: string): MachineVariant => ({ asm, inputs: { vr2: 'a', vr4: 'b' }, result: 'vr0' });
const scalar = (asm: string, inputs: MachineVariant['inputs']): MachineVariant => ({
  asm,
  inputs,
  result: 'r0',
});

export const facts: TargetFacts = {
  machine: { target, configs: [{}], data: /^v?r\d+$/, addresses: /^r/ },

  backends: [
    {
      name: 'dspv2',
      configs: [{ cpu: 'ck804e' }],
      kernels: {
        ...integerGemms('dspv2/gemm-int8.s'),
        ...kernelsIn('dspv2', ['requantise', 'conv3x3', ...Q15_WORKLOADS]),
        'gemm-f32': NO_FLOATS,
      },
    },
    {
      name: 'vdspv2',
      configs: [{ cpu: 'ck860fv' }],
      kernels: { ...integerGemms('vdspv2/gemm-int8.s'), ...kernelsIn('vdspv2', ALL_BUT_INTEGER_GEMM) },
    },
  ],

  variants: {
    'q15-multiply': [
      binary('vrmulh.s16.rs vr0, vr2, vr4'),
      binary('vrmulh.s16.s vr0, vr2, vr4'),
      scalar('prmul.s16.rh r0, r1, r2', { r1: 'a', r2: 'b' }),
    ],
    'rounding-shift': [unary('vshri.s16.r vr0, vr2, 2'), scalar('pasri.s16.r r0, r1, 2', { r1: 'x' })],
    'saturating-narrow': [unary('vmov.u16.sl vr0, vr2, vr2'), scalar('pclipi.u16 r0, r1, 8', { r1: 'x' })],
    'complex-multiply': [
      { asm: 'vrcmul.s16.rs vr0, vr2, vr4', inputs: { vr2: 'ar ai', vr4: 'br bi' }, result: 'vr0' },
    ],
    'dot-accumulate': [scalar('mulaca.s16.s r0, r1, r2', { r0: 'sum', r1: 'a0 a1', r2: 'b0 b1' })],
    'float-to-int': [unary('vftoi.f32.s32.rz vr0, vr2'), unary('vftoi.f32.s32.rn vr0, vr2')],
    nan: [binary('vadd.f32 vr0, vr2, vr4')],
    subnormal: [binary('vmul.f32 vr0, vr2, vr4')],
  },
};
