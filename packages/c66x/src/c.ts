// The C66x's dialect of C, for @lanewise/cc.

import type { CTarget } from '@lanewise/cc';
import { CONTROL_SOURCE, header, importName } from './c/header.ts';
import { intrinsicsByName } from './intrinsics/registry.ts';

export { cImports } from './c/imports.ts';

/** Keywords of TI's compiler that mean nothing on the host. */
const KEYWORDS = ['near', 'far', 'interrupt', 'cregister'].flatMap((word) => [word, `__${word}`]);

const PROCESSORS = ['6X', '6400', '6400_PLUS', '6700', '6700_PLUS', '6740', '6600'];

/**
 * @example
 * const program = await compile(cTarget(), source);
 * program.createMachine({ imports: cImports }).call('kernel');
 */
export function cTarget(): CTarget {
  return {
    defines: {
      ...Object.fromEntries(KEYWORDS.map((keyword) => [keyword, ''])),
      ...Object.fromEntries(PROCESSORS.map((name) => [`_TMS320C${name}`, '1'])),
      __TMS320C6X__: '1',
      __TI_EABI__: '1',
      _LITTLE_ENDIAN: '1',
    },
    headers: { 'c6x.h': header() },
    // TI's compiler knows the intrinsics without being told.
    forceInclude: ['c6x.h'],
    sources: [{ name: 'c6x-control.c', text: CONTROL_SOURCE }],
    flags: ['-Wno-unknown-pragmas'],
    imports: [...intrinsicsByName().keys()].map(importName),
  };
}
