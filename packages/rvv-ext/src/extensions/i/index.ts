import { defineExtension } from '../../define.ts';
import { arithmeticInstructions } from './arithmetic.ts';
import { controlInstructions } from './control.ts';
import { insnDirective } from './insn.ts';
import { loadImmediate } from './load-immediate.ts';
import { memoryInstructions } from './memory.ts';
import { systemInstructions } from './system.ts';

export const i = defineExtension({
  name: 'i',
  summary: 'The base integer instructions',
  ratified: '2.1',
  instructions: (_, plan) => [
    ...arithmeticInstructions(plan.xlen),
    loadImmediate(plan.xlen),
    ...controlInstructions(),
    ...memoryInstructions(plan.xlen),
    ...systemInstructions(),
    ...insnDirective(plan.xlen),
  ],
});

export const e = defineExtension({
  name: 'e',
  summary: 'The base integer instructions, with only x0 to x15',
  ratified: '2.0',
  needs: [i],
});
