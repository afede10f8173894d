/**
 * Told the name of each instruction that reference semantics are about to run, on any machine in this
 * thread. It is how coverage sees into tests that make their own machines.
 */
export const probe: { onInstruction?: (name: string) => void } = { onInstruction: undefined };
