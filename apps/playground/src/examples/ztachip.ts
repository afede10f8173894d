import dualHartM from '../../../../packages/ztachip/examples/dual_hart.m?raw';
import dualHartP from '../../../../packages/ztachip/examples/dual_hart.p?raw';
import remapM from '../../../../packages/ztachip/examples/remap.m?raw';
import remapP from '../../../../packages/ztachip/examples/remap.p?raw';
import vectorAddM from '../../../../packages/ztachip/examples/vector_add.m?raw';
import vectorAddP from '../../../../packages/ztachip/examples/vector_add.p?raw';
import type { Example } from './example.ts';

export const EXAMPLES: readonly Example[] = [
  {
    name: 'vector-add',
    title: 'Vector add',
    files: { 'vector_add.m': vectorAddM, 'vector_add.p': vectorAddP },
  },
  { name: 'remap', title: 'Remap tables', files: { 'remap.m': remapM, 'remap.p': remapP } },
  { name: 'dual-hart', title: 'Two harts', files: { 'dual_hart.m': dualHartM, 'dual_hart.p': dualHartP } },
];
