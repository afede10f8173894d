// Arm's float policy against qemu-aarch64, under every FPCR setting that affects scalar instructions.

import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FloatModel } from '../../test/float-model.ts';
import { anyInteger } from '../../test/rational.ts';
import {
  ARM_FLOAT_POLICY,
  bf16,
  createFloatEnvironment,
  type FloatBits,
  type FloatEnvironment,
  FloatFlag,
  type FloatFormat,
  f16,
  f16Alternative,
  f32,
  f64,
  i32,
  i64,
  u64,
} from '../index.ts';

const CASES_PER_FORM = 1500;
const [FZ16, RMODE, FZ, DN, AHP] = [19, 22, 24, 25, 26];
const REGISTERS = [
  ['h', f16],
  ['s', f32],
  ['d', f64],
] as [string, FloatFormat][];

/** The result is in register 0 and the operands in 1, 2 and 3. x9 is a copy of d1. */
interface Form {
  readonly asm: string;
  readonly operand: fc.Arbitrary<bigint>;
  readonly run: (operands: bigint[], env: FloatEnvironment, alternativeHalf: boolean) => FloatBits;
}

function anyPattern(format: FloatFormat) {
  const model = new FloatModel(format);
  const fraction = fc.oneof(fc.constant(0n), anyInteger({ bits: format.fractionBits, signed: false }));
  const special = fc
    .tuple(fc.boolean(), fc.constantFrom(0n, model.maxCode + 1n), fraction)
    .map(([negative, base, bits]) => model.bits(negative, base + bits));
  return fc.oneof(model.anyFinite(), model.anyFinite(), special);
}

function formsOf([r, format]: [string, FloatFormat]): Form[] {
  const operand = anyPattern(format);
  const form = (asm: string, run: (operands: FloatBits[], env: FloatEnvironment) => FloatBits): Form => ({
    asm,
    operand,
    run: (operands, env) =>
      run(
        operands.map((bits) => format.fromBits(bits)),
        env,
      ),
  });
  const binary = {
    fadd: 'add',
    fsub: 'subtract',
    fmul: 'multiply',
    fdiv: 'divide',
    fmin: 'minimum',
    fmax: 'maximum',
    fminnm: 'minNum',
    fmaxnm: 'maxNum',
  } as const;
  const nzcv = { less: 0x8000_0000, equal: 0x6000_0000, greater: 0x2000_0000, unordered: 0x3000_0000 };
  const halfOr = (other: FloatFormat, alternative: boolean) =>
    alternative && other === f16 ? f16Alternative : other;
  return [
    ...Object.entries(binary).map(([name, method]) =>
      form(`${name} ${r}0, ${r}1, ${r}2`, ([a, b], env) => format[method](a, b, env)),
    ),
    form(`fmadd ${r}0, ${r}1, ${r}2, ${r}3`, ([a, b, c], env) => format.multiplyAdd(a, b, c, env)),
    form(`fsqrt ${r}0, ${r}1`, ([a], env) => format.squareRoot(a, env)),
    form(`frintx ${r}0, ${r}1`, ([a], env) => format.roundToIntegralExact(a, env)),
    form(`frinta ${r}0, ${r}1`, ([a], env) => format.roundToIntegral(a, env, 'half-away')),
    form(`fcmp ${r}1, ${r}2; mrs x9, nzcv; fmov d0, x9`, ([a, b], env) => nzcv[format.compare(a, b, env)]),
    form(
      `fcmpe ${r}1, ${r}2; mrs x9, nzcv; fmov d0, x9`,
      ([a, b], env) => nzcv[format.compareSignaling(a, b, env)],
    ),
    form(
      `fcvtzs w9, ${r}1, #5; fmov d0, x9`,
      ([a], env) => format.toInteger(a, i32, env, 'toward-zero', 5) >>> 0,
    ),
    form(`fcvtau x9, ${r}1; fmov d0, x9`, ([a], env) => format.toIntegerBig(a, u64, env, 'half-away')),
    {
      asm: `scvtf ${r}0, x9, #40`,
      operand: anyInteger(u64),
      run: ([a], env) => format.fromInteger(BigInt.asIntN(i64.bits, a), env, 40),
    },
    ...REGISTERS.filter(([other]) => other !== r).map(
      ([other, to]): Form => ({
        asm: `fcvt ${other}0, ${r}1`,
        operand,
        run: ([a], env, ahp) => halfOr(to, ahp).convertFrom(halfOr(format, ahp), format.fromBits(a), env),
      }),
    ),
  ];
}

const FORMS: Form[] = [
  ...REGISTERS.flatMap(formsOf),
  { asm: 'bfcvt h0, s1', operand: anyPattern(f32), run: ([a], env) => bf16.convertFrom(f32, Number(a), env) },
  {
    asm: 'fcvtxn s0, d1',
    operand: anyPattern(f64),
    run: ([a], env) => f32.convertFrom(f64, a, Object.assign(env, { rounding: 'odd' })),
  },
];

/** Reads records of form, FPCR and three operands, and writes the result and FPSR of each. */
const PROGRAM = `
#include <stdio.h>
#define RUN(text) __asm__ volatile( \\
  "msr fpcr, %2; msr fpsr, xzr; fmov d1, %3; fmov d2, %4; fmov d3, %5; mov x9, %3;" text \\
  "; fmov %0, d0; mrs %1, fpsr" : "=r"(out[0]), "=r"(out[1]) \\
  : "r"(in[1]), "r"(in[2]), "r"(in[3]), "r"(in[4]) : "v0", "v1", "v2", "v3", "x9", "cc")
int main(void) {
  unsigned long in[5], out[2];
  while (fread(in, sizeof in, 1, stdin)) {
    switch (in[0]) {
      ${FORMS.map(({ asm }, index) => `case ${index}: RUN("${asm}"); break;`).join('\n')}
    }
    fwrite(out, sizeof out, 1, stdout);
  }
}`;

function runOnQemu(records: BigUint64Array) {
  const folder = mkdtempSync(join(tmpdir(), 'lanewise-'));
  try {
    const [source, program] = [join(folder, 'floats.c'), join(folder, 'floats')];
    writeFileSync(source, PROGRAM);
    execFileSync('aarch64-linux-gnu-gcc', ['-O1', '-static', '-march=armv8.6-a+fp16', source, '-o', program]);
    const output = execFileSync('qemu-aarch64', ['-cpu', 'max', program], {
      input: records,
      maxBuffer: 2 ** 26,
    });
    return new BigUint64Array(Uint8Array.from(output).buffer);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function environmentOf(fpcr: number) {
  const bit = (position: number) => ((fpcr >> position) & 1) === 1;
  return createFloatEnvironment({
    ...ARM_FLOAT_POLICY,
    rounding: (['half-even', 'ceiling', 'floor', 'toward-zero'] as const)[(fpcr >> RMODE) & 3],
    nanResult: bit(DN) ? 'canonical' : 'propagate',
    flushInputs: bit(FZ),
    flushOutputs: bit(FZ),
    flushHalfInputs: bit(FZ16),
    flushHalfOutputs: bit(FZ16),
  });
}

function fpsrOf(flags: number) {
  const { invalid, divideByZero, overflow, underflow, inexact, inputDenormal } = FloatFlag;
  const fromBitZero = [invalid, divideByZero, overflow, underflow, inexact, 0, 0, inputDenormal];
  return fromBitZero.reduce(
    (fpsr: number, flag, position) => (flags & flag ? fpsr | (1 << position) : fpsr),
    0,
  );
}

test("Arm's policy gives QEMU's results and flags", () => {
  const anyFpcr = fc.noBias(fc.nat(63)).map((bits) => ((bits & 1) << FZ16) | ((bits >> 1) << RMODE));
  const cases = FORMS.flatMap(({ operand }, index) =>
    fc
      .sample(fc.tuple(anyFpcr, operand, operand, operand), { seed: index, numRuns: CASES_PER_FORM })
      .map(([fpcr, ...operands]) => ({ index, fpcr, operands })),
  );
  const recorded = runOnQemu(
    BigUint64Array.from(
      cases.flatMap(({ index, fpcr, operands }) => [BigInt(index), BigInt(fpcr), ...operands]),
    ),
  );
  const hex = (values: FloatBits[]) => values.map((value) => value.toString(16)).join(' ');
  const differences = cases.flatMap(({ index, fpcr, operands }, n) => {
    const env = environmentOf(fpcr);
    const ours = hex([FORMS[index].run(operands, env, ((fpcr >> AHP) & 1) === 1), fpsrOf(env.flags)]);
    const theirs = hex([recorded[2 * n], recorded[2 * n + 1]]);
    return ours === theirs
      ? []
      : [`${FORMS[index].asm} of ${hex(operands)}, FPCR ${hex([fpcr])}: ${ours}, not ${theirs}`];
  });
  expect(differences.slice(0, 20)).toEqual([]);
});
