import { setFlagsFromString } from 'node:v8';

let depth = 0;

/**
 * Runs `action` with V8's baseline WebAssembly compiler off. V8 moves a function to optimised code only
 * between calls, so a long loop in `main` would otherwise stay in code that is several times slower.
 * Functions that have run before keep the code they have.
 */
export function runOptimised<Result>(action: () => Result): Result {
  if (depth++ === 0) setFlagsFromString('--no-liftoff');
  try {
    return action();
  } finally {
    // Switching the baseline compiler off also switched off the tiering that depends on it.
    if (--depth === 0) setFlagsFromString('--liftoff --wasm-tier-up --wasm-dynamic-tiering');
  }
}
