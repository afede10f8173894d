import { runInNewContext } from 'node:vm';

/**
 * Runs `action`, which need never yield. If Ctrl-C comes first, it is abandoned where it stands, with
 * none of its `finally` blocks run, and `onInterrupt` gives the result.
 */
export function interruptibly<Result>(action: () => Result, onInterrupt: () => Result): Result {
  try {
    return runInNewContext('action()', { action }, { breakOnSigint: true, displayErrors: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException | undefined)?.code !== 'ERR_SCRIPT_EXECUTION_INTERRUPTED')
      throw error;
    return onInterrupt();
  }
}
