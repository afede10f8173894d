// The names by which the linker and the machine agree.

export const WASI_MODULE = 'wasi_snapshot_preview1';

/** `chdir` is there because linking it is what makes the C library use its working folder. */
export const LIBRARY_EXPORTS = [
  '__stack_pointer',
  '__wasilibc_cwd',
  'chdir',
  'exit',
  'fflush',
  'aligned_alloc',
  'free',
];

/** The C library's own versions trap without saying why. */
export const WRAPPED_FUNCTIONS = ['abort', '__assert_fail'];

export const RUNTIME_IMPORTS = [
  '__wrap_abort',
  '__wrap___assert_fail',
  '__ubsan_handle_divrem_overflow_minimal_abort',
  '__cxa_allocate_exception',
  '__cxa_throw',
  '__cxa_rethrow',
] as const;
