import { assemble, createMachine, decode } from '@lanewise/xuantie';
import { backendFor } from '../assembly.ts';
import type { Backend } from '../session.ts';

/** Pasting or a spliced line can make a name that the text does not show. */
const HIDES_NAMES = /##|\w\\\n\w/;

/** By register number. Programs use these about as often as the numbers. */
const ABI_NAMES = 'a0 a1 a2 a3 l0 l1 l2 l3 l4 l5 l6 l7 t0 t1 sp lr l8 l9 t2 t3 t4 t5 t6 t7 t8 t9'.split(' ');

function bothNames(name: string): string {
  return `${name} ${ABI_NAMES[Number(name.slice(1))] ?? ''}`.trim();
}

export const backend: Backend = backendFor({
  library: { assemble, createMachine, decode },
  groups: () => [
    { name: 'Vector registers', pattern: /^vr\d+$/, kind: 'vectors' },
    { name: 'General registers', pattern: /^r\d+$/, kind: 'scalars', label: bothNames },
  ],
  async cDialect({ files, config }) {
    const { cTarget, cImports } = await import('@lanewise/xuantie/c');
    const text = files.map((file) => file.text).join('\n');
    // The header compiles much faster with just the intrinsics that are used.
    const only = HIDES_NAMES.test(text) ? undefined : (text.match(/\w+/g) ?? []);
    return { target: cTarget({ ...config, only }), imports: cImports };
  },
});
