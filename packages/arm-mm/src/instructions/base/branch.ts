import { i64 } from '@lanewise/toolkit/wasm';
import { CONDITION_SYNONYMS, CONDITIONS } from '../../conditions.ts';
import { LR } from '../../state.ts';
import { type ArmForm, alias, binary, INPUT_ONLY, instruction } from '../define.ts';
import { WIDTHS } from './widths.ts';

function unconditional(): ArmForm[] {
  return [
    instruction('b <label>', '0 00101 +-offset[27:2]', {
      summary: 'Branch',
      run: (cpu, { offset }) => cpu.branchBy(offset),
      translate: (t, { offset }) => t.jump(t.pc + offset),
    }),
    instruction('bl <label>', '1 00101 +-offset[27:2]', {
      summary: 'Branch with link',
      run(cpu, { offset }) {
        cpu.setX(LR, BigInt(cpu.pc + 4));
        cpu.branchBy(offset);
      },
      translate(t, { offset }) {
        t.setX(LR, i64.const(t.pc + 4));
        t.call(t.pc + offset);
      },
    }),
    instruction('br <Xn>', '1101011 0000 11111 000000 nnnnn 00000', {
      summary: 'Branch to register',
      run: (cpu, { n }) => cpu.branchTo(cpu.x(n)),
      translate: (t, { n }) => t.jump(t.x(n)),
    }),
    instruction('blr <Xn>', '1101011 0001 11111 000000 nnnnn 00000', {
      summary: 'Branch with link to register',
      run(cpu, { n }) {
        cpu.branchTo(cpu.x(n));
        cpu.setX(LR, BigInt(cpu.pc + 4));
      },
      translate(t, { n }) {
        t.call(t.x(n));
        t.setX(LR, i64.const(t.pc + 4));
      },
    }),
    instruction('ret{ <Xn>}', '1101011 0010 11111 000000 nnnnn 00000', {
      summary: 'Return from subroutine',
      defaults: { n: LR },
      run: (cpu, { n }) => cpu.branchTo(cpu.x(n)),
      translate: (t, { n }) => t.return(t.x(n)),
    }),
  ];
}

function onCondition(name: string, condition: number): ArmForm[] {
  const pattern = `01010100 +-offset[20:2] 0 ${binary(condition, 4)}`;
  const synonyms = Object.keys(CONDITION_SYNONYMS).filter((synonym) => CONDITION_SYNONYMS[synonym] === name);
  const withoutDot = [name, ...synonyms].filter((spelling) => spelling.length === 2);
  return [
    instruction(`b.${name} <label>`, pattern, {
      summary: 'Branch conditionally',
      run(cpu, { offset }) {
        if (cpu.holds(condition)) cpu.branchBy(offset);
      },
      translate: (t, { offset }) => t.jumpIf(t.holds(condition), t.pc + offset),
    }),
    ...synonyms.map((synonym) => alias(`b.${synonym} <label>`, pattern, INPUT_ONLY)),
    ...withoutDot.map((spelling) => alias(`b${spelling} <label>`, pattern, INPUT_ONLY)),
  ];
}

function onRegister(ifZero: boolean): ArmForm[] {
  const [suffix, op, summary] = ifZero ? ['z', 0, 'zero'] : ['nz', 1, 'not zero'];
  const test = ifZero ? 'eq' : 'ne';
  return [
    ...WIDTHS.flatMap(({ R, sf, bits, ops }) => [
      instruction(`cb${suffix} <${R}t>, <label>`, `${sf} 011010 ${op} +-offset[20:2] ttttt`, {
        summary: `Branch if a register is ${summary}`,
        run(cpu, { t, offset }) {
          if ((cpu.x(t, bits) === 0n) === ifZero) cpu.branchBy(offset);
        },
        translate: (t, fields) => t.jumpIf(ops[test](t.r(fields.t, bits), 0), t.pc + fields.offset),
      }),
    ]),
    instruction(`tb${suffix} <Xt>, #<bit>, <label>`, `bit[5] 011011 ${op} bit[4:0] +-offset[15:2] ttttt`, {
      summary: `Branch if a bit is ${summary}`,
      run(cpu, { t, bit, offset }) {
        if (((cpu.x(t) & (1n << BigInt(bit))) === 0n) === ifZero) cpu.branchBy(offset);
      },
      translate(t, fields) {
        const bit = i64.and(t.x(fields.t), 1n << BigInt(fields.bit));
        t.jumpIf(i64[test](bit, 0), t.pc + fields.offset);
      },
    }),
    alias(`tb${suffix} <Wt>, #<bit>, <label>`, `0 011011 ${op} bit[4:0] +-offset[15:2] ttttt`),
  ];
}

export function branchInstructions(): ArmForm[] {
  return [...unconditional(), ...CONDITIONS.flatMap(onCondition), ...onRegister(true), ...onRegister(false)];
}
