import { defineExtension } from '../../define.ts';
import { floatArithmetic } from '../f/arithmetic.ts';
import { DOUBLE, SINGLE } from '../f/forms.ts';
import { f } from '../f/index.ts';
import { floatConversions, integerConversions, loadsAndStores, moves } from '../f/transfers.ts';

export const d = defineExtension({
  name: 'd',
  summary: 'Double-precision floating point',
  ratified: '2.2',
  needs: [f],
  instructions: (_, plan) => [
    ...loadsAndStores(plan, DOUBLE),
    ...moves(plan, DOUBLE),
    ...floatArithmetic(plan, DOUBLE),
    ...integerConversions(plan, DOUBLE),
    ...floatConversions(plan, SINGLE, DOUBLE),
  ],
});
