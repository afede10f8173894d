import { assemble, createMachine, decode, type Machine } from '@lanewise/rvv-ext';
import type { Config } from '../../project.ts';
import { backendFor } from '../assembly.ts';
import type { Backend } from '../session.ts';

/** By register number. */
const ABI_NAMES = {
  x: 'zero ra sp gp tp t0 t1 t2 s0 s1 a0 a1 a2 a3 a4 a5 a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5 t6',
  f: `ft0 ft1 ft2 ft3 ft4 ft5 ft6 ft7 fs0 fs1 fa0 fa1 fa2 fa3 fa4 fa5 fa6 fa7
      fs2 fs3 fs4 fs5 fs6 fs7 fs8 fs9 fs10 fs11 ft8 ft9 ft10 ft11`,
};

const USUAL_RLEN = 128;

function abiName(name: string): string {
  return ABI_NAMES[name[0] as 'x' | 'f'].split(/\s+/)[Number(name.slice(1))];
}

/** A tile register has MLEN / RLEN rows, and two at least. */
function tileRows({ registers }: Machine, { rlen }: Config): number | undefined {
  if (!registers.has('tr0')) return undefined;
  return Math.max(2, (8 * registers.bytes('tr0').length) / Number(rlen ?? USUAL_RLEN));
}

export const backend: Backend = backendFor({
  library: { assemble, createMachine, decode },
  groups: (machine, config) => [
    { name: 'Tiles', pattern: /^(tr|acc)\d$/, kind: 'matrix', rows: tileRows(machine, config) },
    { name: 'Vector registers', pattern: /^v\d+$/, kind: 'vectors' },
    { name: 'General registers', pattern: /^x\d+$/, kind: 'scalars', label: abiName },
    { name: 'Float registers', pattern: /^f\d+$/, kind: 'scalars', label: abiName },
  ],
});
