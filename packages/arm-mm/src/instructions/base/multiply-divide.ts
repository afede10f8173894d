import { observer } from '@lanewise/numerics/internal';
import { choose, i64, multiplyHigh } from '@lanewise/toolkit/wasm';
import { generalName } from '../../observed.ts';
import { ZR } from '../../state.ts';
import { type ArmForm, alias, instruction } from '../define.ts';
import { WIDTHS, type Width } from './widths.ts';

/** The `o0` bit says whether the product is added or subtracted. `bare` has no addend. */
const ACCUMULATIONS = [
  { name: 'add', bare: 'mul', o0: 0, sign: 1n, summary: 'multiply-add' },
  { name: 'sub', bare: 'mneg', o0: 1, sign: -1n, summary: 'multiply-subtract' },
] as const;

const SIGNEDNESS = [
  { prefix: 's', U: 0, signed: true, summary: 'Signed' },
  { prefix: 'u', U: 1, signed: false, summary: 'Unsigned' },
] as const;

function multiplyAdds({ R, sf, bits, ops }: Width): ArmForm[] {
  return ACCUMULATIONS.flatMap(({ name, bare, o0, sign, summary }) => [
    instruction(
      `m${name} <${R}d>, <${R}n>, <${R}m>, <${R}a>`,
      `${sf} 00 11011 000 mmmmm ${o0} aaaaa nnnnn ddddd`,
      {
        summary: `Integer ${summary}`,
        run: (cpu, { d, n, m, a }) => cpu.setX(d, cpu.x(a) + sign * cpu.x(n) * cpu.x(m), bits),
        translate: (t, { d, n, m, a }) =>
          t.setX(d, ops[name](t.r(a, bits), ops.mul(t.r(n, bits), t.r(m, bits)))),
      },
    ),
    alias(`${bare} <${R}d>, <${R}n>, <${R}m>`, `${sf} 00 11011 000 mmmmm ${o0} 11111 nnnnn ddddd`),
  ]);
}

function wideMultiplies({ prefix, U, signed, summary }: (typeof SIGNEDNESS)[number]): ArmForm[] {
  const extend = signed ? i64.extendS : i64.extendU;
  const long = ACCUMULATIONS.flatMap(({ name, bare, o0, sign, summary: accumulation }) => [
    instruction(
      `${prefix}m${name}l <Xd>, <Wn>, <Wm>, <Xa>`,
      `1 00 11011 ${U}01 mmmmm ${o0} aaaaa nnnnn ddddd`,
      {
        summary: `${summary} ${accumulation} long`,
        run(cpu, { d, n, m, a }) {
          const product = signed ? cpu.signedX(n, 32) * cpu.signedX(m, 32) : cpu.x(n, 32) * cpu.x(m, 32);
          if (a !== ZR) observer.active?.accumulation(cpu.x(a), sign * product, { bits: 64, signed });
          observer.active?.wroteScalar(generalName(d));
          cpu.setX(d, cpu.x(a) + sign * product);
        },
        translate: (t, { d, n, m, a }) =>
          t.setX(d, i64[name](t.x(a), i64.mul(extend(t.w(n)), extend(t.w(m))))),
      },
    ),
    alias(`${prefix}${bare}l <Xd>, <Wn>, <Wm>`, `1 00 11011 ${U}01 mmmmm ${o0} 11111 nnnnn ddddd`),
  ]);
  const high = instruction(`${prefix}mulh <Xd>, <Xn>, <Xm>`, `1 00 11011 ${U}10 mmmmm 0 11111 nnnnn ddddd`, {
    summary: `${summary} multiply high`,
    run: (cpu, { d, n, m }) =>
      cpu.setX(d, (signed ? cpu.signedX(n) * cpu.signedX(m) : cpu.x(n) * cpu.x(m)) >> 64n),
    translate: (t, { d, n, m }) => t.setX(d, multiplyHigh(t, t.x(n), signed, t.x(m), signed)),
  });
  return [...long, high];
}

function divides({ R, sf, bits, ops }: Width): ArmForm[] {
  const syntax = `<${R}d>, <${R}n>, <${R}m>`;
  const quotient = (a: bigint, b: bigint): bigint => (b === 0n ? 0n : a / b);
  return [
    instruction(`udiv ${syntax}`, `${sf} 00 11010110 mmmmm 000010 nnnnn ddddd`, {
      summary: 'Unsigned divide; dividing by zero gives zero',
      run: (cpu, { d, n, m }) => cpu.setX(d, quotient(cpu.x(n, bits), cpu.x(m, bits))),
      translate(t, { d, n, m }) {
        const divisor = t.r(m, bits);
        t.setX(d, choose(ops.eqz(divisor), ops.const(0), ops.divU(t.r(n, bits), divisor)));
      },
    }),
    instruction(`sdiv ${syntax}`, `${sf} 00 11010110 mmmmm 000011 nnnnn ddddd`, {
      summary: 'Signed divide; dividing by zero gives zero',
      run: (cpu, { d, n, m }) => cpu.setX(d, quotient(cpu.signedX(n, bits), cpu.signedX(m, bits)), bits),
      translate(t, { d, n, m }) {
        const dividend = t.r(n, bits);
        const divisor = t.r(m, bits);
        // WebAssembly can trap on 0 and -1. For both, the quotient is the product.
        const isZeroOrMinusOne = ops.leU(ops.add(divisor, 1), 1);
        t.setX(d, choose(isZeroOrMinusOne, ops.mul(dividend, divisor), ops.divS(dividend, divisor)));
      },
    }),
  ];
}

export function multiplyDivideInstructions(): ArmForm[] {
  return [...WIDTHS.flatMap(multiplyAdds), ...SIGNEDNESS.flatMap(wideMultiplies), ...WIDTHS.flatMap(divides)];
}
