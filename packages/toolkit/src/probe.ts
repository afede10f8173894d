import type { Spelling } from './table/instruction.ts';

/** An entry of an instruction table, or a name where the target has none. */
export type Probed = Spelling | string;

/**
 * Told of each instruction that reference semantics are about to run, on any machine in this thread.
 * It is how coverage sees into tests that make their own machines.
 */
export const probe: { onInstruction?: (instruction: Probed) => void } = { onInstruction: undefined };
