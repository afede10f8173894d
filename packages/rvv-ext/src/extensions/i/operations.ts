import { select } from '@lanewise/toolkit/wasm';
import { asInteger, type Operation, shiftAmount, unsigned } from '../../integer-forms.ts';

export const ADD: Operation = {
  summary: 'Add',
  compute: (a, b) => a + b,
  translate: (a, b, ops) => ops.add(a, b),
};
export const SUB: Operation = {
  summary: 'Subtract',
  compute: (a, b) => a - b,
  translate: (a, b, ops) => ops.sub(a, b),
};
export const XOR: Operation = {
  summary: 'Exclusive OR',
  compute: (a, b) => a ^ b,
  translate: (a, b, ops) => ops.xor(a, b),
};
export const OR: Operation = {
  summary: 'OR',
  compute: (a, b) => a | b,
  translate: (a, b, ops) => ops.or(a, b),
};
export const AND: Operation = {
  summary: 'AND',
  compute: (a, b) => a & b,
  translate: (a, b, ops) => ops.and(a, b),
};

export const SLT: Operation = {
  summary: 'Set if less than',
  compute: (a, b) => Number(a < b),
  translate: (a, b, ops) => asInteger(ops.ltS(a, b), ops),
};

export const SLTU: Operation = {
  summary: 'Set if less than, unsigned',
  compute: (a, b, bits) => Number(unsigned(a, bits) < unsigned(b, bits)),
  translate: (a, b, ops) => asInteger(ops.ltU(a, b), ops),
};

export const SLL: Operation = {
  summary: 'Shift left',
  compute: (a, b, bits) => a << shiftAmount(b, bits),
  translate: (a, b, ops) => ops.shl(a, b),
};

export const SRL: Operation = {
  summary: 'Shift right, logical',
  compute: (a, b, bits) => unsigned(a, bits) >> shiftAmount(b, bits),
  translate: (a, b, ops) => ops.shrU(a, b),
};

export const SRA: Operation = {
  summary: 'Shift right, arithmetic',
  compute: (a, b, bits) => a >> shiftAmount(b, bits),
  translate: (a, b, ops) => ops.shrS(a, b),
};

function extreme(isMaximum: boolean, isSigned: boolean): Operation {
  return {
    summary: `${isMaximum ? 'Maximum' : 'Minimum'}${isSigned ? '' : ', unsigned'}`,
    compute(a, b, bits) {
      const isLess = isSigned ? a < b : unsigned(a, bits) < unsigned(b, bits);
      return isLess === isMaximum ? b : a;
    },
    translate(a, b, ops) {
      const isLess = isSigned ? ops.ltS(a, b) : ops.ltU(a, b);
      return isMaximum ? select(isLess, b, a) : select(isLess, a, b);
    },
  };
}

export const MIN = extreme(false, true);
export const MINU = extreme(false, false);
export const MAX = extreme(true, true);
export const MAXU = extreme(true, false);
