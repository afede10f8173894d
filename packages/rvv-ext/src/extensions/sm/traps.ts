import type { Hart } from '../../cpu.ts';

export const CAUSE = { illegalInstruction: 2, breakpoint: 3, userCall: 8, machineCall: 11 } as const;

export const MSTATUS = { mie: 1n << 3n, mpie: 1n << 7n, mpp: 3n << 11n } as const;

/** The 64-bit words of machine-mode state. Those of the counters hold their distance from the real count. */
export const MACHINE_WORDS = [
  'mstatus',
  'mie',
  'mtvec',
  'mcounteren',
  'mscratch',
  'mepc',
  'mcause',
  'mtval',
  'cycle',
  'instret',
  'isUser',
] as const;

export type MachineWord = (typeof MACHINE_WORDS)[number];

/** @internal The state of machine mode, and the way into and out of a trap handler. */
export class MachineMode {
  /** Not part of the state: it only tells an observer that an instruction went to the handler. */
  trapsTaken = 0;

  private readonly hart: Hart;
  private readonly first: number;

  constructor(hart: Hart, offset: number) {
    this.hart = hart;
    this.first = offset / 8;
  }

  get(word: MachineWord): bigint {
    return this.hart.doublewords[this.first + MACHINE_WORDS.indexOf(word)];
  }

  set(word: MachineWord, value: bigint | number): void {
    this.hart.doublewords[this.first + MACHINE_WORDS.indexOf(word)] = BigInt(value);
  }

  get isUser(): boolean {
    return this.get('isUser') !== 0n;
  }

  get hasHandler(): boolean {
    return this.get('mtvec') !== 0n;
  }

  counter(name: 'cycle' | 'instret'): bigint {
    return BigInt.asUintN(64, this.get(name) + BigInt(this.hart.system.instructionCount()));
  }

  /** The instruction that writes a counter does not count. */
  setCounter(name: 'cycle' | 'instret', value: bigint): void {
    this.set(name, value - BigInt(this.hart.system.instructionCount() + 1));
  }

  /** Sends the instruction that is running to the handler. */
  enter(cause: number, value: number | bigint): void {
    this.trapsTaken++;
    const wasEnabled = this.get('mstatus') & MSTATUS.mie;
    this.set('mstatus', (wasEnabled ? MSTATUS.mpie : 0n) | (this.isUser ? 0n : MSTATUS.mpp));
    this.set('mepc', this.hart.pc);
    this.set('mcause', cause);
    this.set('mtval', value);
    this.set('isUser', 0);
    // The low bits select vectoring, which applies only to interrupts.
    this.hart.jumpTo(this.get('mtvec') & ~3n);
  }

  /** Sends the instruction that is running to the handler as an illegal one. */
  enterAsIllegal(): void {
    const { memory, pc } = this.hart;
    this.enter(CAUSE.illegalInstruction, memory.view.getUint32(memory.layout.guest + pc, true));
  }

  leave(): void {
    const status = this.get('mstatus');
    this.set('isUser', Number((status & MSTATUS.mpp) === 0n));
    this.set('mstatus', MSTATUS.mpie | (status & MSTATUS.mpie ? MSTATUS.mie : 0n));
    this.hart.jumpTo(this.get('mepc'));
  }
}
