import { choose, type I32, type I64, i32, i64, multiplyHigh } from '@lanewise/toolkit/wasm';
import { defineExtension } from '../../define.ts';
import { bitsOf, fullWidth, type Operation, registerForm, unsigned, widthsOf } from '../../integer-forms.ts';

const FUNCT7 = '0000001';

const MUL: Operation = {
  summary: 'Multiply',
  compute: (a, b) => a * b,
  translate: (a, b, ops) => ops.mul(a, b),
};

function highProduct(summary: string, isSignedA: boolean, isSignedB: boolean): Operation {
  return {
    summary: `Multiply high, ${summary}`,
    compute: (a, b, bits) =>
      ((isSignedA ? a : unsigned(a, bits)) * (isSignedB ? b : unsigned(b, bits))) >> BigInt(bits),
    translate(a, b, ops, t) {
      if (bitsOf(ops) === 64) return multiplyHigh(t, a as I64, isSignedA, b as I64, isSignedB);
      const wideA = (isSignedA ? i64.extendS : i64.extendU)(a as I32);
      const wideB = (isSignedB ? i64.extendS : i64.extendU)(b as I32);
      return i32.wrap(i64.shrU(i64.mul(wideA, wideB), 32));
    },
  };
}

const DIV: Operation = {
  summary: 'Divide; dividing by zero gives -1',
  compute: (a, b) => (b === 0n ? -1n : a / b),
  // WebAssembly traps on the one quotient that overflows, which is by -1.
  translate: (a, b, ops) =>
    choose(ops.eqz(b), ops.const(-1), choose(ops.eq(b, -1), ops.sub(0, a), ops.divS(a, b))),
};

const DIVU: Operation = {
  summary: 'Divide, unsigned; dividing by zero gives all ones',
  compute: (a, b, bits) => (b === 0n ? -1n : unsigned(a, bits) / unsigned(b, bits)),
  translate: (a, b, ops) => choose(ops.eqz(b), ops.const(-1), ops.divU(a, b)),
};

const REM: Operation = {
  summary: 'Remainder; dividing by zero gives the dividend',
  compute: (a, b) => (b === 0n ? a : a % b),
  translate: (a, b, ops) => choose(ops.eqz(b), a, ops.remS(a, b)),
};

const REMU: Operation = {
  summary: 'Remainder, unsigned; dividing by zero gives the dividend',
  compute: (a, b, bits) => (b === 0n ? a : unsigned(a, bits) % unsigned(b, bits)),
  translate: (a, b, ops) => choose(ops.eqz(b), a, ops.remU(a, b)),
};

export const zmmul = defineExtension({
  name: 'zmmul',
  summary: 'Integer multiplication',
  ratified: '1.0',
  predefined: () => ({ __riscv_mul: '1' }),
  instructions: (_, { xlen }) => [
    ...widthsOf(xlen).map((width) => registerForm('mul', FUNCT7, '000', MUL, width)),
    registerForm('mulh', FUNCT7, '001', highProduct('signed', true, true), fullWidth(xlen)),
    registerForm('mulhsu', FUNCT7, '010', highProduct('signed by unsigned', true, false), fullWidth(xlen)),
    registerForm('mulhu', FUNCT7, '011', highProduct('unsigned', false, false), fullWidth(xlen)),
  ],
});

export const m = defineExtension({
  name: 'm',
  summary: 'Integer multiplication and division',
  ratified: '2.0',
  needs: [zmmul],
  predefined: () => ({ __riscv_div: '1', __riscv_muldiv: '1' }),
  instructions: (_, { xlen }) =>
    widthsOf(xlen).flatMap((width) => [
      registerForm('div', FUNCT7, '100', DIV, width),
      registerForm('divu', FUNCT7, '101', DIVU, width),
      registerForm('rem', FUNCT7, '110', REM, width),
      registerForm('remu', FUNCT7, '111', REMU, width),
    ]),
});
