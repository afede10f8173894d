import type { Expr, ValueType } from './code.ts';
import {
  type Binary,
  binary,
  consecutive,
  constant,
  type Load,
  load,
  type Store,
  store,
  type Unary,
  unary,
} from './operators.ts';

export const INTEGER_COMPARISONS = [
  'eq',
  'ne',
  'ltS',
  'ltU',
  'gtS',
  'gtU',
  'leS',
  'leU',
  'geS',
  'geU',
] as const;
export const FLOAT_COMPARISONS = ['eq', 'ne', 'lt', 'gt', 'le', 'ge'] as const;
const BIT_COUNTS = ['clz', 'ctz', 'popcnt'] as const;
const ARITHMETIC = ['add', 'sub', 'mul', 'divS', 'divU', 'remS', 'remU'] as const;
const BITWISE = ['and', 'or', 'xor', 'shl', 'shrS', 'shrU', 'rotl', 'rotr'] as const;
const FLOAT_UNARY = ['abs', 'neg', 'ceil', 'floor', 'trunc', 'nearest', 'sqrt'] as const;
const FLOAT_BINARY = ['add', 'sub', 'mul', 'div', 'min', 'max', 'copysign'] as const;
const NARROW_LOADS = ['load8S', 'load8U', 'load16S', 'load16U'] as const;

type Operators<Names extends readonly string[], Operator> = Readonly<Record<Names[number], Operator>>;

interface ScalarOps<Type extends ValueType> {
  readonly type: Type;
  const(value: number | bigint): Expr<Type>;
  readonly load: Load<Type>;
  readonly store: Store<Type>;
}

/** What `i32` and `i64` share, for code that is written once for both widths. */
export type IntegerOps<Type extends 'i32' | 'i64'> = ScalarOps<Type> &
  Operators<['eqz'], Unary<Type, 'i32'>> &
  Operators<typeof INTEGER_COMPARISONS, Binary<Type, 'i32'>> &
  Operators<[...typeof BIT_COUNTS, 'extend8S', 'extend16S'], Unary<Type>> &
  Operators<[...typeof ARITHMETIC, ...typeof BITWISE], Binary<Type>> &
  Operators<typeof NARROW_LOADS, Load<Type>> &
  Operators<['store8', 'store16'], Store<Type>> &
  Operators<['truncSatF32S', 'truncSatF32U'], Unary<'f32', Type>> &
  Operators<['truncSatF64S', 'truncSatF64U'], Unary<'f64', Type>>;

/** What `f32` and `f64` share. */
export type FloatOps<Type extends 'f32' | 'f64'> = ScalarOps<Type> &
  Operators<typeof FLOAT_COMPARISONS, Binary<Type, 'i32'>> &
  Operators<typeof FLOAT_UNARY, Unary<Type>> &
  Operators<typeof FLOAT_BINARY, Binary<Type>> &
  Operators<['convertI32S', 'convertI32U'], Unary<'i32', Type>> &
  Operators<['convertI64S', 'convertI64U'], Unary<'i64', Type>>;

const SATURATING_PREFIX = 0xfc;

/** `first` holds the first opcode of each run of operators. */
function integerOps<Type extends 'i32' | 'i64'>(
  type: Type,
  first: Record<
    'load' | 'narrowLoad' | 'store' | 'narrowStore' | 'eqz' | 'clz' | 'add' | 'extend' | 'trunc',
    number
  >,
): IntegerOps<Type> {
  return {
    type,
    const: (value) => constant(type, value),
    load: load(type, first.load),
    store: store(type, first.store),
    eqz: unary(type, 'i32', first.eqz),
    ...consecutive(first.narrowLoad, NARROW_LOADS, (opcode) => load(type, opcode)),
    ...consecutive(first.narrowStore, ['store8', 'store16'], (opcode) => store(type, opcode)),
    ...consecutive(first.eqz + 1, INTEGER_COMPARISONS, (opcode) => binary(type, 'i32', opcode)),
    ...consecutive(first.clz, BIT_COUNTS, (opcode) => unary(type, type, opcode)),
    ...consecutive(first.add, [...ARITHMETIC, ...BITWISE], (opcode) => binary(type, type, opcode)),
    ...consecutive(first.extend, ['extend8S', 'extend16S'], (opcode) => unary(type, type, opcode)),
    ...consecutive(first.trunc, ['truncSatF32S', 'truncSatF32U'], (opcode) =>
      unary('f32', type, [SATURATING_PREFIX, opcode]),
    ),
    ...consecutive(first.trunc + 2, ['truncSatF64S', 'truncSatF64U'], (opcode) =>
      unary('f64', type, [SATURATING_PREFIX, opcode]),
    ),
  };
}

function floatOps<Type extends 'f32' | 'f64'>(
  type: Type,
  first: Record<'load' | 'store' | 'eq' | 'abs' | 'add' | 'convert', number>,
): FloatOps<Type> {
  return {
    type,
    const: (value) => constant(type, value),
    load: load(type, first.load),
    store: store(type, first.store),
    ...consecutive(first.eq, FLOAT_COMPARISONS, (opcode) => binary(type, 'i32', opcode)),
    ...consecutive(first.abs, FLOAT_UNARY, (opcode) => unary(type, type, opcode)),
    ...consecutive(first.add, FLOAT_BINARY, (opcode) => binary(type, type, opcode)),
    ...consecutive(first.convert, ['convertI32S', 'convertI32U'], (opcode) => unary('i32', type, opcode)),
    ...consecutive(first.convert + 2, ['convertI64S', 'convertI64U'], (opcode) => unary('i64', type, opcode)),
  };
}

export const i32 = {
  ...integerOps('i32', {
    load: 0x28,
    narrowLoad: 0x2c,
    store: 0x36,
    narrowStore: 0x3a,
    eqz: 0x45,
    clz: 0x67,
    add: 0x6a,
    extend: 0xc0,
    trunc: 0x00,
  }),
  wrap: unary('i64', 'i32', 0xa7),
  reinterpret: unary('f32', 'i32', 0xbc),
};

export const i64 = {
  ...integerOps('i64', {
    load: 0x29,
    narrowLoad: 0x30,
    store: 0x37,
    narrowStore: 0x3c,
    eqz: 0x50,
    clz: 0x79,
    add: 0x7c,
    extend: 0xc2,
    trunc: 0x04,
  }),
  load32S: load('i64', 0x34),
  load32U: load('i64', 0x35),
  store32: store('i64', 0x3e),
  extend32S: unary('i64', 'i64', 0xc4),
  extendS: unary('i32', 'i64', 0xac),
  extendU: unary('i32', 'i64', 0xad),
  reinterpret: unary('f64', 'i64', 0xbd),
};

export const f32 = {
  ...floatOps('f32', { load: 0x2a, store: 0x38, eq: 0x5b, abs: 0x8b, add: 0x92, convert: 0xb2 }),
  demote: unary('f64', 'f32', 0xb6),
  reinterpret: unary('i32', 'f32', 0xbe),
};

export const f64 = {
  ...floatOps('f64', { load: 0x2b, store: 0x39, eq: 0x61, abs: 0x99, add: 0xa0, convert: 0xb7 }),
  promote: unary('f32', 'f64', 0xbb),
  reinterpret: unary('i64', 'f64', 0xbf),
};
