import { assemble, createMachine, decode } from '@lanewise/lapu128';
import { backendFor } from '../assembly.ts';
import type { Backend } from '../session.ts';

export const backend: Backend = backendFor({
  library: { assemble, createMachine, decode },
  addressUnit: 16,
  groups: () => [
    { name: 'Vector registers', pattern: /^v\d$/, kind: 'vectors' },
    { name: 'Scalar registers', pattern: /^s\d$/, kind: 'scalars' },
  ],
});
