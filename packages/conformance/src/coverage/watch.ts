import { type Probed, probe } from '@lanewise/toolkit/internal';

/** Forms of different sizes may share a syntax, so the bits are part of the name. */
export function instructionName(instruction: Probed): string {
  if (typeof instruction === 'string') return instruction;
  return `${instruction.syntax}  (${instruction.pattern.text.trim().replace(/\s+/g, ' ')})`;
}

/** Notes what reference semantics execute in this thread, from now until `stop`. */
export class Watch {
  private readonly counted = new Set<Probed>();
  private readonly byThisCase = new Set<Probed>();

  constructor() {
    probe.onInstruction = (instruction) => void this.byThisCase.add(instruction);
  }

  endCase(counts: boolean): void {
    if (counts) for (const instruction of this.byThisCase) this.counted.add(instruction);
    this.byThisCase.clear();
  }

  /** The names of the instructions in the cases that counted. */
  stop(): Set<string> {
    probe.onInstruction = undefined;
    return new Set([...this.counted].map(instructionName));
  }
}
