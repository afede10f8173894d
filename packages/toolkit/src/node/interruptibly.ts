import { type Context, createContext, runInContext } from 'node:vm';

let context: Context | undefined;

/**
 * Runs `action`, which need never yield. If Ctrl-C comes first, it is abandoned where it stands, with
 * none of its `finally` blocks run, and `onInterrupt` gives the result.
 * @internal
 */
export function interruptibly<Result>(action: () => Result, onInterrupt: () => Result): Result {
  context ??= createContext();
  context.action = action;
  try {
    return runInContext('action()', context, { breakOnSigint: true, displayErrors: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException | undefined)?.code !== 'ERR_SCRIPT_EXECUTION_INTERRUPTED')
      throw error;
    return onInterrupt();
  }
}
