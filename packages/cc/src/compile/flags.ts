import { LanewiseError, printable, type SourceFile } from '@lanewise/toolkit/isa';
import { narrowingBuiltins } from '../rewrite/narrowing.ts';
import type { CTarget, Defines } from '../target.ts';
import { PRELUDE_NAME } from './file-names.ts';

// biome-ignore format: one line for each purpose
const COMMON_FLAGS = [
  '-O2', '-msimd128', '-ffp-contract=off',
  // DSP code puns pointers and lets signed sums wrap, and its own compilers allow it.
  '-fno-strict-aliasing', '-fwrapv',
  // Mistakes must reach the run-time checks, rather than be optimised away.
  '-fno-delete-null-pointer-checks', '-fno-finite-loops', '-fno-strict-return', '-Xclang', '-disable-red-zone',
  '-fsanitize=integer-divide-by-zero', '-fsanitize-minimal-runtime', '-fno-sanitize-recover=all',
  // Calls on different lines must stay apart, so that each keeps its line.
  '-gdwarf-4', '-gline-tables-only', '-fno-sanitize-merge',
  '-mllvm', '-sink-common-insts=false', '-mllvm', '-hoist-common-insts=false', '-mllvm', '-enable-tail-merge=false',
  '-fno-caret-diagnostics', '-fno-color-diagnostics', '-fno-diagnostics-show-option', '-Wno-pragma-once-outside-header',
  '-D_WASI_EMULATED_PROCESS_CLOCKS', '-D_WASI_EMULATED_SIGNAL', '-D_WASI_EMULATED_MMAN', '-D_WASI_EMULATED_GETPID',
];

/** What older compilers accept is a warning here, not an error. */
const LANGUAGE_FLAGS = {
  c: [
    '-Wno-error=implicit-function-declaration',
    '-Wno-error=implicit-int',
    '-Wno-error=int-conversion',
    '-Wno-error=incompatible-pointer-types',
    '-Wno-error=incompatible-function-pointer-types',
    '-Wno-error=return-mismatch',
    '-Wno-main-return-type',
    '-Wno-deprecated-non-prototype',
    '-Wno-invalid-source-encoding',
  ],
  'c++': ['-Wno-register', '-Wno-c++11-narrowing', '-Wno-vla-cxx-extension'],
};

export function compilerFlags(target: CTarget, language: 'c' | 'c++', extra: readonly string[]): string[] {
  const char = `-f${target.char ?? 'signed'}-char`;
  return [
    '-x',
    language,
    ...COMMON_FLAGS,
    ...LANGUAGE_FLAGS[language],
    char,
    ...(target.flags ?? []),
    ...extra,
  ];
}

/** What comes before every source. */
export function prelude(target: CTarget, defines: Defines): SourceFile {
  const macros = Object.entries({ ...target.defines, ...defines }).map(([name, value]) => {
    if (!/^[A-Za-z_]\w*(\([\w ,.]*\))?$/.test(name)) {
      throw new LanewiseError(`'${printable(name)}' cannot be the name of a macro`);
    }
    // The comment keeps a final backslash from joining the next line.
    return `#define ${name} ${String(value).replace(/[\r\n]/g, ' ')} /**/\n`;
  });
  const includes = (target.forceInclude ?? []).map((name) => `#include <${name}>\n`);
  return { name: PRELUDE_NAME, text: [narrowingBuiltins(), ...macros, ...includes].join('') };
}
