import gemm from '../../../../packages/arm-mm/examples/gemm.s?raw';
import sme2 from '../../../../packages/arm-mm/examples/gemm-sme2.s?raw';
import sve from '../../../../packages/arm-mm/examples/gemm-sve.s?raw';
import gemmMain from '../../examples/arm-mm/gemm-main.s?raw';
import sme2Main from '../../examples/arm-mm/gemm-sme2-main.s?raw';
import sveMain from '../../examples/arm-mm/gemm-sve-main.s?raw';
import mix from '../../examples/arm-mm/mix.s?raw';
import { type Example, MIX_VIEWS } from './example.ts';

export const EXAMPLES: readonly Example[] = [
  { name: 'mix', title: 'Q15 mix (NEON)', files: { 'mix.s': mix }, views: MIX_VIEWS },
  {
    name: 'gemm',
    title: 'int8 GEMM (USMMLA)',
    files: { 'gemm.s': gemm, 'main.s': gemmMain },
    views: { a: { type: 'u8' }, b: { type: 'i8' }, c: { type: 'i32' } },
  },
  {
    name: 'gemm-sve',
    title: 'f32 GEMM (SVE)',
    files: { 'gemm-sve.s': sve, 'main.s': sveMain },
    config: { vl: '256' },
    views: {
      'Vector registers': { type: 'f32' },
      a: { type: 'f32', columns: 3 },
      b: { type: 'f32', columns: 5 },
      c: { type: 'f32', columns: 5 },
    },
  },
  {
    name: 'gemm-sme2',
    title: 'int8 GEMM (SME2)',
    files: { 'gemm-sme2.s': sme2, 'main.s': sme2Main },
    config: { svl: '256' },
    views: {
      'Vector registers': { type: 'i8' },
      a: { type: 'i8', columns: 8 },
      b: { type: 'i8', columns: 8 },
      c: { type: 'i32', columns: 6 },
    },
  },
];
