import { target } from '@lanewise/c66x';
import { sumOfMagnitudes } from '../workloads/definitions.ts';
import type { MachineVariant, TargetFacts, Tolerance } from './facts.ts';
import { kernelsIn, Q15_WORKLOADS } from './shared.ts';

const UNFUSED: Tolerance = {
  bound: '(k + 1) × 2^-23 × Σ|a × b|',
  reason: 'it has no fused multiply-add, so it rounds each product too',
  limit: (problem, index) => (problem.size.k + 1) * 2 ** -23 * sumOfMagnitudes(problem, index),
};

const unary = (asm: string): MachineVariant => ({ asm, inputs: { a4: 'x' }, result: 'a6' });
const binary = (asm: string): MachineVariant => ({ asm, inputs: { a4: 'a', a5: 'b' }, result: 'a6' });
const dot = (asm: string): MachineVariant => ({
  asm,
  inputs: { a4: 'a0 a1', a5: 'b0 b1', a6: 'sum' },
  result: 'a6',
});

export const facts: TargetFacts = {
  machine: { target, configs: [{}], data: /^[ab]\d+$/, addresses: /^[ab]/, fields: { p: 0 } },
  // The pipeline and the intrinsics share one rule for a mnemonic, whichever unit runs it.
  instructions: () => target.configure({}).instructionSet.table.instructions.map(({ mnemonic }) => mnemonic),

  backends: [
    {
      name: 'c66x',
      configs: [{}],
      kernels: {
        'gemm-s8': { file: 'gemm-int8.asm', prelude: 'BIAS .set 0x80808080\n' },
        'gemm-u8s8': { file: 'gemm-int8.asm', prelude: 'BIAS .set 0\n' },
        ...kernelsIn('.', ['requantise', 'conv3x3', ...Q15_WORKLOADS], '.asm'),
        'gemm-f32': { file: 'gemm-f32.asm', tolerance: UNFUSED },
      },
    },
  ],

  variants: {
    'q15-multiply': [{ ...binary(' SMPY A4,A5,A6'), resultLanes: [1] }],
    'rounding-shift': [unary(' SHR2 A4,2,A6')],
    'saturating-narrow': [unary(' SPACKU4 A4,A4,A6')],
    'complex-multiply': [
      { asm: ' CMPYR1 A4,A5,A6', inputs: { a4: 'ai ar', a5: 'bi br' }, result: 'a6', resultLanes: [1, 0] },
    ],
    'dot-accumulate': [
      dot(' DOTP2 A4,A5,A7\n NOP 3\n ADD A6,A7,A6'),
      dot(' DOTP2 A4,A5,A7\n NOP 3\n SADD A6,A7,A6'),
    ],
    'float-to-int': [unary(' SPTRUNC A4,A6'), unary(' SPINT A4,A6')],
    nan: [binary(' ADDSP A4,A5,A6')],
    subnormal: [binary(' MPYSP A4,A5,A6')],
  },
};
