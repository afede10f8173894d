import fir from '../../../../packages/xuantie/examples/fir.c?raw';
import gemm from '../../../../packages/xuantie/examples/gemm.s?raw';
import gemmMain from '../../examples/xuantie/gemm-main.s?raw';
import mix from '../../examples/xuantie/mix.s?raw';
import { type Example, MIX_VIEWS } from './example.ts';

export const EXAMPLES: readonly Example[] = [
  { name: 'mix', title: 'Q15 mix', files: { 'mix.s': mix }, views: MIX_VIEWS },
  {
    name: 'gemm',
    title: 'int8 GEMM',
    files: { 'gemm.s': gemm, 'main.s': gemmMain },
    config: { cpu: 'ck805' },
    views: {
      vr1: { type: 'i8' },
      vr2: { type: 'i8' },
      a: { type: 'i8', columns: 20 },
      b: { type: 'i8', columns: 20 },
      c: { type: 'i32' },
    },
  },
  { name: 'fir', title: 'Q15 FIR filter, in C', files: { 'fir.c': fir }, config: { cpu: 'ck805' } },
];
