import complexMultiply from '../../../../packages/c66x/examples/complex-multiply.asm?raw';
import matmul from '../../../../packages/c66x/examples/matmul.asm?raw';
import matmulC from '../../../../packages/c66x/examples/matmul.c?raw';
import mix from '../../examples/c66x/mix.asm?raw';
import { type Example, MIX_VIEWS } from './example.ts';

export const EXAMPLES: readonly Example[] = [
  {
    name: 'mix',
    title: 'Q15 mix',
    files: { 'mix.asm': mix },
    views: { ...MIX_VIEWS, 'Side A': { type: 'i16' }, 'Side B': { type: 'i16' } },
  },
  {
    name: 'complex-multiply',
    title: 'Complex multiply (SPLOOP)',
    files: { 'complex-multiply.asm': complexMultiply },
    views: {
      x: { type: 'f32', columns: 2 },
      y: { type: 'f32', columns: 2 },
      z: { type: 'f32', columns: 2 },
    },
  },
  {
    name: 'matmul',
    title: 'Complex Q15 matmul',
    files: { 'matmul.asm': matmul },
    views: { a: { type: 'q15', columns: 128 }, b: { type: 'q15' }, c: { type: 'q15' } },
  },
  { name: 'matmul-c', title: 'Complex Q15 matmul, in C', files: { 'matmul.c': matmulC } },
];
