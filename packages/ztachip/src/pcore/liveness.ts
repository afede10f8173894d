import { tabulate } from '@lanewise/toolkit/isa';
import {
  type Instruction,
  isLocal,
  isMasked,
  localsRead,
  type Register,
  type Value,
} from './instructions.ts';

export type Locals = ReadonlySet<Register | Value>;

/**
 * The locals whose values may be read again, on entry to each instruction and at the end.
 * With `countsMaskedStores`, a store that may leave some lanes alone counts as a read.
 */
export function liveLocals(code: readonly Instruction[], countsMaskedStores: boolean): Locals[] {
  const live = tabulate(code.length + 1, () => new Set<Register | Value>());
  for (let hasGrown = true; hasGrown; ) {
    hasGrown = false;
    for (let i = code.length - 1; i >= 0; i--) {
      const instruction = code[i];
      const needed = new Set(instruction.kind === 'jump' ? [] : live[i + 1]);
      if ('label' in instruction) for (const local of live[instruction.label.address]) needed.add(local);
      const keepsLanes = countsMaskedStores && instruction.kind === 'vector' && isMasked(instruction.target);
      if (isLocal(instruction.target) && !keepsLanes) needed.delete(instruction.target);
      for (const local of localsRead(instruction)) needed.add(local);
      hasGrown ||= needed.size > live[i].size;
      live[i] = needed;
    }
  }
  return live;
}
