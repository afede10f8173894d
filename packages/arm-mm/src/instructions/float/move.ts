import { i16x8, i32, i32x4, i64x2, repeatedLanes, select, v128 } from '@lanewise/toolkit/wasm';
import { W, type Width, X } from '../base/widths.ts';
import { type ArmForm, alias, INPUT_ONLY, instruction } from '../define.ts';
import { oneSource, registers } from './encodings.ts';
import { expandImmediate, FLOAT_IMMEDIATE, FLOAT_ZERO } from './immediates.ts';
import { availability, EVEN_WHEN_STREAMING, lanesOf, laneWise, setLanes, VN, writeLanes } from './lanes.ts';
import { DOUBLE, type FloatShape, SCALARS, SCALARS_AND_VECTORS } from './precisions.ts';
import { FMOV } from './rules.ts';

function betweenFloatRegisters(shape: FloatShape): ArmForm[] {
  const { precision } = shape;
  return [
    instruction(
      `fmov ${registers(shape, 'dn')}`,
      oneSource(precision.ftype, '000000'),
      laneWise(FMOV, shape, [VN], EVEN_WHEN_STREAMING),
    ),
    instruction(
      `fcsel ${registers(shape, 'dnm')}, <cond>`,
      `00011110 ${precision.ftype} 1 mmmmm cccc 11 nnnnn ddddd`,
      {
        feature: precision.features,
        summary: 'Floating-point conditional select',
        run: (cpu, { d, n, m, c }) =>
          writeLanes(cpu, d, shape, () => lanesOf(cpu, cpu.holds(c) ? n : m, precision)[0]),
        translate: (t, { d, n, m, c }) => setLanes(t, d, shape, select(t.holds(c), t.v(n), t.v(m))),
      },
    ),
  ];
}

function fromImmediate(shape: FloatShape): ArmForm {
  const { precision, isScalar, Q, bits } = shape;
  const valueFor = (imm8: number): number | bigint => precision.format.fromNumber(expandImmediate(imm8));
  const o2 = Number(bits === 16);
  const pattern = isScalar
    ? `00011110 ${precision.ftype} 1 imm8[7:0] 100 00000 ddddd`
    : `0 ${Q} ${precision.sz} 0111100000 imm8[7:5] 1111 ${o2} 1 imm8[4:0] ddddd`;
  return instruction(`fmov ${registers(shape, 'd')}, #<imm>`, pattern, {
    ...availability(precision, { streaming: isScalar }),
    operands: { imm: FLOAT_IMMEDIATE },
    summary: 'Floating-point move immediate',
    run: (cpu, { d, imm8 }) => writeLanes(cpu, d, shape, () => valueFor(imm8)),
    translate: (t, { d, imm8 }) => setLanes(t, d, shape, repeatedLanes(bits, valueFor(imm8))),
  });
}

const TO_GENERAL = 'Floating-point move to a general-purpose register, without conversion';
const FROM_GENERAL = 'Floating-point move from a general-purpose register, without conversion';

function general(shape: FloatShape, { R, sf }: Width): ArmForm[] {
  const { precision, bits } = shape;
  const { features: feature, ftype, format } = precision;
  const extract = { 16: i16x8.extractU, 32: i32x4.extract, 64: i64x2.extract }[precision.bits];
  const pattern = (opcode: string, n: string): string =>
    `${sf} 0011110 ${ftype} 1 00 ${opcode} 000000 ${n} ddddd`;
  return [
    instruction(`fmov <${R}d>, ${registers(shape, 'n')}`, pattern('110', 'nnnnn'), {
      feature,
      summary: TO_GENERAL,
      run: (cpu, { d, n }) => cpu.setX(d, BigInt(lanesOf(cpu, n, precision)[0])),
      translate: (t, { d, n }) => t.setX(d, extract(t.v(n), 0)),
    }),
    instruction(`fmov ${registers(shape, 'd')}, <${R}n>`, pattern('111', 'nnnnn'), {
      feature,
      summary: FROM_GENERAL,
      run: (cpu, { d, n }) => writeLanes(cpu, d, shape, () => format.fromBits(cpu.x(n))),
      translate(t, { d, n }) {
        const zero = v128.const(0n);
        if (bits === 64) t.setV(d, i64x2.replace(zero, 0, t.x(n)));
        else t.setV(d, i32x4.replace(zero, 0, i32.and(t.w(n), 2 ** bits - 1)));
      },
    }),
    alias(`fmov ${registers(shape, 'd')}, #<zero>`, pattern('111', '11111'), {
      ...INPUT_ONLY,
      operands: { zero: FLOAT_ZERO },
    }),
  ];
}

function topHalf(): ArmForm[] {
  return [
    instruction('fmov <Xd>, <Vn>.d[1]', '1 0011110 10 1 01 110 000000 nnnnn ddddd', {
      summary: TO_GENERAL,
      run: (cpu, { d, n }) => cpu.setX(d, BigInt(lanesOf(cpu, n, DOUBLE)[1])),
      translate: (t, { d, n }) => t.setX(d, i64x2.extract(t.v(n), 1)),
    }),
    instruction('fmov <Vd>.d[1], <Xn>', '1 0011110 10 1 01 111 000000 nnnnn ddddd', {
      summary: FROM_GENERAL,
      run: (cpu, { d, n }) =>
        writeLanes(cpu, d, { precision: DOUBLE, count: 2 }, (lane) =>
          lane === 1 ? cpu.x(n) : lanesOf(cpu, d, DOUBLE)[0],
        ),
      translate: (t, { d, n }) => t.setV(d, i64x2.replace(t.v(d), 1, t.x(n))),
    }),
  ];
}

export function moveInstructions(): ArmForm[] {
  const [half, single, double] = SCALARS;
  return [
    ...SCALARS.flatMap(betweenFloatRegisters),
    ...SCALARS_AND_VECTORS.map(fromImmediate),
    ...general(half, W),
    ...general(half, X),
    ...general(single, W),
    ...general(double, X),
    ...topHalf(),
  ];
}
