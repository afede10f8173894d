import { assemble, createMachine, decode } from '@lanewise/c66x';
import { backendFor } from '../assembly.ts';
import type { Backend } from '../session.ts';

export const backend: Backend = backendFor({
  library: { assemble, createMachine, decode },
  groups: () => [
    { name: 'Side A', pattern: /^a\d+$/, kind: 'scalars' },
    { name: 'Side B', pattern: /^b\d+$/, kind: 'scalars' },
  ],
  async cDialect() {
    const { cTarget, cImports } = await import('@lanewise/c66x/c');
    return { target: cTarget(), imports: cImports };
  },
});
