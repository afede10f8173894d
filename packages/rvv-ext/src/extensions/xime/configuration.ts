import { clamp } from '@lanewise/numerics/internal';
import { type Register, valueRegister } from '@lanewise/toolkit/isa';
import { type I32, i32, i64, select } from '@lanewise/toolkit/wasm';
import type { Hart } from '../../cpu.ts';
import { type HartForm, instruction } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import type { HartTranslator } from '../../translator.ts';
import { illegalWhenOff } from '../v/index.ts';
import { OPCODE, tileInstruction } from './forms.ts';
import { xime } from './index.ts';
import { type ImeLayout, type Limit, UNLIMITED } from './layout.ts';

/** @internal maxrows and maxcols of one hart. */
export class Limits {
  readonly layout: ImeLayout;
  private readonly words: Uint32Array;

  constructor({ words }: Hart, layout: ImeLayout) {
    this.layout = layout;
    this.words = words;
  }

  get(limit: Limit): number {
    return this.words[this.layout.limits[limit].offset / 4];
  }

  set(limit: Limit, value = BigInt(UNLIMITED)): void {
    this.words[this.layout.limits[limit].offset / 4] = Number(clamp(value, 0n, BigInt(UNLIMITED)));
  }

  reset(): void {
    this.set('maxrows');
    this.set('maxcols');
  }

  registers(): Register[] {
    return (['maxrows', 'maxcols'] as const).map((limit) =>
      valueRegister(
        limit,
        4,
        () => this.get(limit),
        (value) => this.set(limit, value),
      ),
    );
  }
}

function limitIn(t: HartTranslator, register: number): I32 {
  if (register === 0) return i32.const(UNLIMITED);
  const value = t.x(register);
  const bound = select(i64.ltS(value, 0), i32.const(0), i32.const(UNLIMITED));
  return select(i64.ltU(value, UNLIMITED), i32.wrap(value), bound);
}

export function configuration(plan: Plan): HartForm[] {
  const { limits, vectors } = plan.layoutOf(xime);
  const query = (name: string, funct7: string, key: 'lambda' | 'tiles', summary: string): HartForm =>
    tileInstruction(plan, `${name} <rd>`, `${funct7} 00000 00000 001 rd`, {
      summary,
      run: (hart, { rd }, geometry) => hart.setX(rd, geometry[key]),
      translate: (t, { rd }, geometry) => t.setX(rd, i32.const(geometry[key])),
    });
  return [
    instruction('msetlim <rs1>, <rs2>', `1000000 rs2 rs1 001 00000 ${OPCODE}`, {
      summary: 'Set the most rows and columns that mload and mstore move; x0 means no limit',
      illegalIn: illegalWhenOff(vectors),
      run(hart, { rs1, rs2 }) {
        hart.stateOf(xime).set('maxrows', rs1 === 0 ? undefined : hart.x(rs1));
        hart.stateOf(xime).set('maxcols', rs2 === 0 ? undefined : hart.x(rs2));
      },
      translate(t, { rs1, rs2 }) {
        t.write(limits.maxrows, limitIn(t, rs1));
        t.write(limits.maxcols, limitIn(t, rs2));
      },
    }),
    query('mlambda', '1000001', 'lambda', 'Read λ, the side of a tile at the present SEW'),
    query('mtiles', '1000010', 'tiles', 'Read L, the number of tiles in a register at the present SEW'),
  ];
}
