import { assemble, createMachine, decode } from '@lanewise/arm-mm';
import { backendFor } from '../assembly.ts';
import type { Backend } from '../session.ts';

export const backend: Backend = backendFor({
  library: { assemble, createMachine, decode },
  groups: () => [
    { name: 'Vector registers', pattern: /^[vz]\d+$/, kind: 'vectors' },
    { name: 'Predicate registers', pattern: /^(p\d+|ffr)$/, kind: 'predicates' },
    { name: 'ZA', pattern: /^za\d+$/, kind: 'tiles' },
    { name: 'ZT0', pattern: /^zt0$/, kind: 'matrix' },
    { name: 'General registers', pattern: /^(x\d+|sp)$/, kind: 'scalars' },
  ],
});
