import type { ArmCpu } from './cpu.ts';
import { ZR } from './state.ts';

/** The name under which a machine lists vector register `n`, for the numerics report. */
export function vectorName(cpu: ArmCpu, n: number): string {
  return `${cpu.z.bytes > 16 ? 'z' : 'v'}${n}`;
}

/** The same for a general register. The zero register has none. */
export function generalName(n: number): string | undefined {
  return n === ZR ? undefined : `x${n}`;
}
