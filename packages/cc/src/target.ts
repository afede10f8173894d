import type { SourceFile } from '@lanewise/toolkit';

/** Macros by name. A name may have parameters, as in `{ 'MIN(a, b)': '((a) < (b) ? (a) : (b))' }`. */
export type Defines = Readonly<Record<string, string>>;

export interface CSource extends SourceFile {
  /** By default the name decides. A header is not compiled, but the other sources can include it. */
  readonly language?: 'c' | 'c++' | 'header';
  /** For generated code: the files that its `#line` directives name, so that errors can quote them. */
  readonly generatedFrom?: readonly SourceFile[];
}

/** The dialect of C that a processor's programs are written in. Every member is optional. */
export interface CTarget {
  /** Plain `char`. By default it is signed. */
  readonly char?: 'signed' | 'unsigned';
  readonly defines?: Defines;
  /**
   * Headers by name, which come before any file of the user's. A name also matches the end of a longer
   * path, so `base/io.h` answers `#include "../../base/io.h"`.
   */
  readonly headers?: Readonly<Record<string, string>>;
  /** Headers to include at the top of every source. */
  readonly forceInclude?: readonly string[];
  /** The target's own library, linked into every program. */
  readonly sources?: readonly CSource[];
  /** For clang, after the default ones. */
  readonly flags?: readonly string[];
  /** C functions that are declared but not defined, and that the machine's `imports` supply. */
  readonly imports?: readonly string[];
  /** More imports: those that may call `machine.suspend`. */
  readonly suspendingImports?: readonly string[];
}
