import { type Fields, Names, namedOperand } from '@lanewise/toolkit/isa';
import { select } from '@lanewise/toolkit/wasm';
import { ALWAYS, C, CONDITIONS, N, V, Z } from '../../conditions.ts';
import { ZR } from '../../state.ts';
import { rotateRight } from '../../syntax/bitmask.ts';
import { CONDITION_NAMES } from '../../syntax/placeholders.ts';
import { type ArmForm, alias, instruction } from '../define.ts';
import { WIDTHS, type Width } from './widths.ts';

/** `ofOne` is the alias with one source, and `ofZero` the alias with none. */
const SELECTS = [
  { name: 'csel', inverts: false, increments: false, summary: 'Conditional select' },
  {
    name: 'csinc',
    inverts: false,
    increments: true,
    ofOne: 'cinc',
    ofZero: 'cset',
    summary: 'Conditional select increment',
  },
  {
    name: 'csinv',
    inverts: true,
    increments: false,
    ofOne: 'cinv',
    ofZero: 'csetm',
    summary: 'Conditional select invert',
  },
  { name: 'csneg', inverts: true, increments: true, ofOne: 'cneg', summary: 'Conditional select negation' },
];

/** The aliases name the condition under which the second source is taken. */
const OPPOSITE_CONDITIONS = new Names(
  'a condition',
  CONDITIONS.map((_, condition) => CONDITIONS[condition ^ 1]),
  Object.fromEntries([...CONDITION_NAMES.values].map(([name, condition]) => [name, condition ^ 1])),
);

const INVERTED = {
  operands: { cond: namedOperand('c', OPPOSITE_CONDITIONS) },
  reserved: ({ c }: Fields) => (c >= ALWAYS ? 'the condition cannot be al or nv' : undefined),
};

function selects({ R, sf, bits, ops }: Width): ArmForm[] {
  return SELECTS.flatMap(({ name, inverts, increments, ofOne, ofZero, summary }) => {
    const pattern = (m: string, n: string): string =>
      `${sf} ${Number(inverts)}0 11010100 ${m} cccc 0${Number(increments)} ${n} ddddd`;
    const forms = [
      instruction(`${name} <${R}d>, <${R}n>, <${R}m>, <cond>`, pattern('mmmmm', 'nnnnn'), {
        summary,
        run(cpu, { d, n, m, c }) {
          const otherwise = (inverts ? ~cpu.x(m) : cpu.x(m)) + BigInt(increments);
          cpu.setX(d, cpu.holds(c) ? cpu.x(n) : otherwise, bits);
        },
        translate(t, { d, n, m, c }) {
          const otherwise = ops.add(ops.xor(t.r(m, bits), inverts ? -1 : 0), Number(increments));
          t.setX(d, select(t.holds(c), t.r(n, bits), otherwise));
        },
      }),
    ];
    if (ofZero) forms.push(alias(`${ofZero} <${R}d>, <cond>`, pattern('11111', '11111'), INVERTED));
    if (ofOne) {
      const preferred = ({ n }: Fields): boolean => n !== ZR || !ofZero;
      forms.push(
        alias(`${ofOne} <${R}d>, <${R}n>, <cond>`, pattern('n[4:0]', 'n[4:0]'), { ...INVERTED, preferred }),
      );
    }
    return forms;
  });
}

function flagManipulation(): ArmForm[] {
  return [
    instruction('cfinv', '1101010100 0 00 000 0100 0000 000 11111', {
      feature: 'flagm',
      summary: 'Invert the carry flag',
      run(cpu) {
        cpu.nzcv ^= C;
      },
    }),
    instruction('rmif <Xn>, #<amount>, #<mask>', '1 01 11010000 amount[5:0] 00001 nnnnn 0 mask[3:0]', {
      feature: 'flagm',
      summary: 'Rotate, mask and insert flags',
      run(cpu, { n, amount, mask }) {
        const rotated = Number(rotateRight(cpu.x(n), amount, 64) & 0xfn);
        cpu.nzcv = (cpu.nzcv & ~mask) | (rotated & mask);
      },
    }),
    ...[8, 16].map((bits, sz) =>
      instruction(`setf${bits} <Wn>`, `0 01 11010000 000000 ${sz} 0010 nnnnn 0 1101`, {
        feature: 'flagm',
        summary: `Set N, Z and V for a result of ${bits} bits`,
        run(cpu, { n }) {
          const value = cpu.signedX(n, bits);
          const overflows = value !== cpu.signedX(n, bits + 1);
          cpu.nzcv = (cpu.nzcv & C) | (value < 0n ? N : 0) | (value === 0n ? Z : 0) | (overflows ? V : 0);
        },
      }),
    ),
  ];
}

export function conditionalInstructions(): ArmForm[] {
  return [...WIDTHS.flatMap(selects), ...flagManipulation()];
}
