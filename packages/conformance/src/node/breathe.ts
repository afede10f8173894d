const LONGEST_TURN_MILLISECONDS = 50;

let lastBreath = 0;

/** Node sees Ctrl-C only between turns of its event loop, so work that never waits must await this. */
export function breathe(): Promise<void> | undefined {
  if (Date.now() - lastBreath < LONGEST_TURN_MILLISECONDS) return undefined;
  lastBreath = Date.now();
  // An immediate that is set during the loop's wait for events runs before the next such wait.
  return new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
}
