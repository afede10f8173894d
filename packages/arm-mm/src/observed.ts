import type { ArmCpu } from './cpu.ts';

/** The name under which a machine lists vector register `n`, for the numerics report. */
export function vectorName(cpu: ArmCpu, n: number): string {
  return `${cpu.z.bytes > 16 ? 'z' : 'v'}${n}`;
}
