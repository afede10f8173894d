import { setFlagsFromString } from 'node:v8';

/** How many bytes of its bytecode a function runs before V8 11, which Node 20 has, optimises it. */
const BUDGET = { usual: 67_584, late: 2_000_000 };

/** Later versions count in other ways. */
const HAS_BUDGET = process.versions.v8.startsWith('11.');

function setBudget(bytes: number): void {
  if (HAS_BUDGET) setFlagsFromString(`--interrupt-budget=${bytes}`);
}

/** Half the CPU time of a short run would go to optimising functions that are about to finish. */
export function optimiseLate(): void {
  setBudget(BUDGET.late);
}

/** Node's own modules come compiled for V8's usual flags, and load several times slower under others. */
export function withUsualFlags<Result>(load: () => Result): Result {
  setBudget(BUDGET.usual);
  try {
    return load();
  } finally {
    optimiseLate();
  }
}
