import { tabulate } from '@lanewise/toolkit/isa';
import type { HartForm } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import { OP } from '../v/encoding.ts';
import { ANY_WIDTH, setEach, zvwInstruction } from './forms.ts';
import type { ZvwUnit } from './unit.ts';

const BLOCK = 32;
const over = (i: number, divisor: number): number => Math.floor(i / divisor);

/** Where each position of a block takes its element from. Without a source, it is zero. */
const PATTERNS: readonly ((i: number) => number | undefined)[] = [
  (i) => (i % 4 < 3 ? 3 * over(i, 4) + (i % 4) : undefined),
  (i) => (i % 8 < 6 ? 6 * over(i, 8) + (i % 8) : undefined),
  (i) => (i < 16 ? i % 2 : undefined),
  (i) => (i < 16 ? over(i, 2) : undefined),
  (i) => (i < 12 ? i % 3 : undefined),
  (i) => (i < 12 ? over(i, 3) : undefined),
  (i) => (i < 16 ? i % 4 : undefined),
  (i) => (i < 16 ? over(i, 4) : undefined),
  (i) => BLOCK - 1 - i,
];

function elementsOf(unit: ZvwUnit, register: number, length: number): number[] {
  return tabulate(length, (index) => unit.get(register, index));
}

function funnelShift(plan: Plan, name: string, funct6: string, direction: 'left' | 'right'): HartForm {
  return zvwInstruction(plan, `${name}.vv <vd>, <vs2>, <vs1>`, `${funct6} 1 vs2 vs1 ${OP.IVV} vd`, {
    summary: `Shift the register pair vs2:vs1 ${direction} by fsft elements, whatever vl is`,
    widths: ANY_WIDTH,
    run(unit, { vd, vs1, vs2 }) {
      const { lanes } = unit;
      const first = direction === 'right' ? unit.control('fsft') : lanes - unit.control('fsft');
      for (let member = 0; member < unit.vector.type.lmul; member++) {
        const joined = [...elementsOf(unit, vs1 + member, lanes), ...elementsOf(unit, vs2 + member, lanes)];
        for (let i = 0; i < lanes; i++) unit.set(vd + member, i, joined[first + i] ?? 0);
      }
    },
  });
}

export function permutes(plan: Plan): HartForm[] {
  return [
    zvwInstruction(plan, 'vperm.vi <vd>, <vs2>, <uimm>', `010110 1 vs2 uimm[4:0] ${OP.IVI} vd`, {
      summary: 'Rearrange each block of 32 elements by a fixed pattern',
      widths: ANY_WIDTH,
      check(rules, { uimm }) {
        if (uimm >= PATTERNS.length)
          rules.refuse(`there is no pattern ${uimm}: the last is ${PATTERNS.length - 1}`);
      },
      run(unit, fields) {
        const source = elementsOf(unit, fields.vs2, unit.vector.type.vlmax);
        setEach(unit, fields, (index) => {
          const position = index % BLOCK;
          const from = PATTERNS[fields.uimm](position);
          return from === undefined ? 0 : (source[index - position + from] ?? 0);
        });
      },
    }),
    funnelShift(plan, 'vfsl', '100100', 'left'),
    funnelShift(plan, 'vfsr', '100110', 'right'),
  ];
}
