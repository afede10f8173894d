import a from '../../../../packages/lapu128/examples/a.csv?raw';
import b from '../../../../packages/lapu128/examples/b.csv?raw';
import matmul from '../../../../packages/lapu128/examples/matmul.asm?raw';
import power from '../../../../packages/lapu128/examples/power.asm?raw';
import solve from '../../../../packages/lapu128/examples/solve.asm?raw';
import type { Example } from './example.ts';

export const EXAMPLES: readonly Example[] = [
  {
    name: 'matmul',
    title: 'Complex matmul',
    files: { 'matmul.asm': matmul, 'bank0.csv': a, 'bank1.csv': b },
  },
  {
    name: 'solve',
    title: 'Gauss-Jordan solver',
    files: { 'solve.asm': solve, 'bank0.csv': a, 'bank1.csv': b },
  },
  { name: 'power', title: 'Power iteration', files: { 'power.asm': power, 'bank0.csv': a } },
];
