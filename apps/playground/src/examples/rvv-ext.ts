import dgemm from '../../../../packages/rvv-ext/examples/dgemm.s?raw';
import matmul from '../../../../packages/rvv-ext/examples/matmul-fp16.s?raw';
import fft from '../../../../packages/rvv-ext/examples/zvw/fft.s?raw';
import dgemmMain from '../../examples/rvv-ext/dgemm-main.s?raw';
import fftMain from '../../examples/rvv-ext/fft-main.s?raw';
import mix from '../../examples/rvv-ext/mix.s?raw';
import { type Example, MIX_VIEWS } from './example.ts';

export const EXAMPLES: readonly Example[] = [
  { name: 'mix', title: 'Q15 mix (RVV)', files: { 'mix.s': mix }, views: MIX_VIEWS },
  {
    name: 'matmul-fp16',
    title: 'fp16 matmul (xmatrix)',
    files: { 'matmul-fp16.s': matmul },
    config: { isa: 'rv64gcv_zvfh_xmatrix' },
    views: {
      'Vector registers': { type: 'f16' },
      tr1: { type: 'f16' },
      tr2: { type: 'f16' },
      acc0: { type: 'f16' },
      left: { type: 'f16', columns: 3 },
      right: { type: 'f16', columns: 2 },
      product: { type: 'f16', columns: 2 },
      rectified: { type: 'f16', columns: 2 },
    },
  },
  {
    name: 'dgemm',
    title: 'DGEMM (xime)',
    files: { 'dgemm.s': dgemm, 'main.s': dgemmMain },
    config: { isa: 'rv64gcv_xime', vlen: '256' },
    views: {
      'Vector registers': { type: 'f64' },
      a: { type: 'f64', columns: 3 },
      b: { type: 'f64', columns: 4 },
      c: { type: 'f64', columns: 4 },
    },
  },
  {
    name: 'fft',
    title: 'Q15 FFT (Zvw)',
    files: { 'fft.s': fft, 'main.s': fftMain },
    config: { isa: 'rv32imafcv_zvw' },
    views: {
      'Vector registers': { type: 'i16' },
      signal: { type: 'q15' },
      scratch: { type: 'q15' },
    },
  },
];
