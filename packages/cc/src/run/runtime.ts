import { UnplacedFault } from './fault.ts';
import type { CMemory } from './memory.ts';
import type { RUNTIME_IMPORTS } from './runtime-names.ts';

type RuntimeImports = Record<(typeof RUNTIME_IMPORTS)[number], (...args: number[]) => never>;

/** The ways in which the C and C++ libraries give up. */
export function runtimeImports(memory: () => CMemory): RuntimeImports {
  const throwException = (): never => {
    throw new UnplacedFault('exception', 'a C++ exception was thrown, and exceptions cannot be caught here');
  };
  return {
    __wrap_abort() {
      throw new UnplacedFault('abort', 'abort was called');
    },
    __wrap___assert_fail(condition) {
      throw new UnplacedFault('assertion', `assertion failed: ${memory().readString(condition)}`);
    },
    __ubsan_handle_divrem_overflow_minimal_abort() {
      throw new UnplacedFault('division', 'integer division by zero');
    },
    __cxa_allocate_exception: throwException,
    __cxa_throw: throwException,
    __cxa_rethrow: throwException,
  };
}
