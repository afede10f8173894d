import { assemble, createMachine, decode } from '@lanewise/xuantie';
import { backendFor } from '../assembly.ts';
import type { Backend } from '../session.ts';

/** Pasting or a spliced line can make a name that the text does not show. */
const HIDES_NAMES = /##|\w\\\n\w/;

export const backend: Backend = backendFor({
  library: { assemble, createMachine, decode },
  groups: () => [
    { name: 'Vector registers', pattern: /^vr\d+$/, kind: 'vectors' },
    { name: 'General registers', pattern: /^r\d+$/, kind: 'scalars' },
  ],
  async cDialect({ files, config }) {
    const { cTarget, cImports } = await import('@lanewise/xuantie/c');
    const text = files.map((file) => file.text).join('\n');
    // The header compiles much faster with just the intrinsics that are used.
    const only = HIDES_NAMES.test(text) ? undefined : (text.match(/\w+/g) ?? []);
    return { target: cTarget({ ...config, only }), imports: cImports };
  },
});
