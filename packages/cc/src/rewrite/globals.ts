/**
 * What rewritten code shares with the machine that runs it. The linker makes the stack pointer, and the
 * rewriter adds the rest.
 */
export const ADDED_GLOBALS = {
  /** A countdown. Code traps when it goes below zero. */
  stepsLeft: 'i64',
  /** The site of the latest call that the user's code made, or loop that it entered. */
  callSite: 'i32',
  /** The stack pointer may be from `stackBottom` to `stackBottom + stackBytes`. */
  stackBottom: 'i32',
  stackBytes: 'i32',
  /** Set to one more than the address, just before the trap for a null pointer. */
  nullAccess: 'i32',
  pageLimit: 'i32',
  /** Set once memory has been refused for passing `pageLimit`. */
  ranOutOfMemory: 'i32',
  /** A `COROUTINE_STATE`. */
  coroutineState: 'i32',
} as const;

export type GlobalName = keyof typeof ADDED_GLOBALS | 'stackPointer';
export type GlobalIndices = Readonly<Record<GlobalName, number>>;

/** The full stop keeps the name apart from any in C. */
export function exportNameOf(name: GlobalName): string {
  return name === 'stackPointer' ? '__stack_pointer' : `lanewise.${name}`;
}

export const COROUTINE_STATE = { running: 0, unwinding: 1, rewinding: 2 };

// Memory holds the null zone, the main stack, static data and the heap, in that order.
export const NULL_ZONE_BYTES = 2 ** 20;
export const MAIN_STACK_BYTES = 8 * 2 ** 20;
/** Kept free below each stack: small functions of the C library use it without moving the pointer. */
export const RED_ZONE_BYTES = 128;
export const PAGE_BYTES = 2 ** 16;
