import type { Fields } from '@lanewise/toolkit/isa';
import type { I32 } from '@lanewise/toolkit/wasm';
import { SP } from '../../state.ts';
import { fixedRegister, general, type Source } from '../../syntax/operands.ts';
import type { Semantics } from '../define.ts';

// Where registers stand in 32-bit instructions.
export const RZ = general('z', '4:0');
export const RX = general('x', '20:16');
export const RY = general('y', '25:21');
/** Z, in instructions whose low bits hold an immediate. */
export const RZ_HIGH = general('z', '25:21');
export const RZ_MIDDLE = general('z', '20:16');
/** One register written for both Z and X. */
export const RZX = general('z', '4:0=20:16');
export const RZX_HIGH = general('z', '25:21=20:16');

// 16-bit instructions have two registers from r0-r15, or up to three from r0-r7.
export const RZ4 = general('z', '9:6');
export const RX4 = general('x', '5:2');
export const RY4 = general('y', '9:6');
export const RZ3 = general('z', '7:5');
export const RX3 = general('x', '10:8');
export const RY3 = general('y', '4:2');
export const RZX3 = general('z', '10:8');

export const STACK = fixedRegister('sp', SP);

/** A function of 32-bit values, for each engine. Arguments are signed, and results wrap. */
export interface Calculation {
  readonly summary: string;
  readonly run: (a: number, b: number) => number | boolean;
  readonly translate: (a: I32, b: I32) => I32;
}

export function calculation(
  summary: string,
  run: Calculation['run'],
  translate: Calculation['translate'],
): Calculation {
  return { summary, run, translate };
}

/** Z takes the result. A form with no field for Z works on the stack pointer. */
export function intoZ({ summary, run, translate }: Calculation, a: Source, b = a): Semantics {
  const destination = ({ z = SP }: Fields): number => z;
  return {
    summary,
    run(cpu, fields) {
      cpu.r[destination(fields)] = Number(run(a.get(cpu, fields), b.get(cpu, fields)));
    },
    translate: (t, fields) => t.setR(destination(fields), translate(a.fetch(t, fields), b.fetch(t, fields))),
  };
}

/** The condition bit takes the result. */
export function intoC({ summary, run, translate }: Calculation, a: Source, b = a): Semantics {
  return {
    summary,
    run(cpu, fields) {
      cpu.c = run(a.get(cpu, fields), b.get(cpu, fields));
    },
    translate: (t, fields) => t.setC(translate(a.fetch(t, fields), b.fetch(t, fields))),
  };
}
