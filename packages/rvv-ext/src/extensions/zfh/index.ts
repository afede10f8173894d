import { defineExtension } from '../../define.ts';
import { floatArithmetic } from '../f/arithmetic.ts';
import { DOUBLE, HALF, SINGLE } from '../f/forms.ts';
import { f } from '../f/index.ts';
import { floatConversions, integerConversions, loadsAndStores, moves } from '../f/transfers.ts';

export const zfhmin = defineExtension({
  name: 'zfhmin',
  summary: 'Half-precision loads, stores, moves and conversions',
  ratified: '1.0',
  needs: [f],
  instructions: (_, plan) => [
    ...loadsAndStores(plan, HALF),
    ...moves(plan, HALF),
    ...floatConversions(plan, HALF, SINGLE),
    ...floatConversions(plan, HALF, DOUBLE, 'd'),
  ],
});

export const zfh = defineExtension({
  name: 'zfh',
  summary: 'Half-precision floating point',
  ratified: '1.0',
  needs: [zfhmin],
  instructions: (_, plan) => [...floatArithmetic(plan, HALF), ...integerConversions(plan, HALF)],
});
