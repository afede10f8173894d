import type { Memory } from '../memory/memory.ts';

/** Offsets from `Layout.engine` of what translated code shares with the run loop. */
export const ENGINE_OFFSETS = { budget: 0, mode: 4, lookUp: 64, counters: 64 + 2 ** 19 } as const;

/**
 * Counts instructions for both engines, as a countdown in linear memory. Engines stop when it goes
 * below zero.
 */
export class Budget {
  private readonly cell: Int32Array;
  private countAtZero = 0;
  private rewound = 0;

  constructor(memory: Memory) {
    this.cell = new Int32Array(memory.wasm.buffer, memory.layout.engine + ENGINE_OFFSETS.budget, 1);
  }

  get count(): number {
    return this.countAtZero - this.cell[0];
  }

  set count(count: number) {
    this.rewound += this.count - count;
    this.countAtZero = count + this.cell[0];
  }

  /** Every instruction that the machine has run. Unlike `count`, it goes on through a reset or a restore. */
  get total(): number {
    return this.rewound + this.count;
  }

  get isSpent(): boolean {
    return this.cell[0] < 0;
  }

  /** Replaces what is left with room for `instructions` more. With 0, the engines stop at once. */
  grant(instructions: number): void {
    const { count } = this;
    this.cell[0] = instructions - 1;
    this.countAtZero = count + this.cell[0];
  }

  spendOne(): void {
    this.cell[0]--;
  }
}
