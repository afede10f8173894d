// Operations that look alike on every target. None has a right answer: the targets are compared with each other.

export type ValueType = 'u8' | 'i16' | 'i32' | 'f32';

export interface Operation {
  readonly title: string;
  readonly summary: string;
  /** Each operand's type, and the values to try. A float is its bits, and floats go simplest first. */
  readonly operands: Readonly<
    Record<string, { readonly type: ValueType; readonly values: readonly number[] }>
  >;
  /** The type of each part of the result. */
  readonly result: readonly ValueType[];
}

type Operand = Operation['operands'][string];

/** The smallest integers, and those at and beside each power of two. */
function around(bits: number): number[] {
  const powers = Array.from({ length: bits }, (_, power) => 2 ** power);
  const magnitudes = [6, 10, ...powers.flatMap((power) => [power - 1, power, power + 1])];
  const values = magnitudes.flatMap((magnitude) => [magnitude, 0 - magnitude]);
  return [...new Set(values)].filter((value) => value < 2 ** (bits - 1) && value >= -(2 ** (bits - 1)));
}

const i16 = (values: readonly number[] = around(16)): Operand => ({ type: 'i16', values });
const f32 = (values: readonly number[]): Operand => ({ type: 'f32', values });

const HALFWORDS = i16([0, 1, -1, 128, -128, 0x7fff, -0x8000]);
const LIMITS = i16([0, 1, -1, 0x7fff, -0x8000]);

const bitsOf = (...values: number[]): number[] => [...new Uint32Array(Float32Array.from(values).buffer)];
const NANS = [0x7fc0_0000, 0x7fc0_0001, 0xffc0_0000, 0x7f80_0001];
const [SMALLEST_SUBNORMAL, LARGEST_SUBNORMAL, SMALLEST_NORMAL] = [1, 0x7f_ffff, 0x80_0000];

export const OPERATIONS = {
  'q15-multiply': {
    title: 'Q15 multiply',
    summary: 'a × b, where all three are Q15.',
    operands: { a: i16(), b: i16([0, 1, -1, 3, 128, -128, 0x4000, 0x7fff, -0x8000]) },
    result: ['i16'],
  },
  'rounding-shift': {
    title: 'Rounding shift',
    summary: 'A 16-bit x shifted right by 2.',
    operands: { x: i16() },
    result: ['i16'],
  },
  'saturating-narrow': {
    title: 'Saturating narrow',
    summary: 'A signed 16-bit x, narrowed to an unsigned byte.',
    operands: { x: i16() },
    result: ['u8'],
  },
  'complex-multiply': {
    title: 'Complex multiply',
    summary: '(ar + ai·i) × (br + bi·i) in Q15. The result is the real part, then the imaginary part.',
    operands: { ar: HALFWORDS, ai: HALFWORDS, br: HALFWORDS, bi: HALFWORDS },
    result: ['i16', 'i16'],
  },
  'dot-accumulate': {
    title: 'Dot-product accumulation',
    summary: 'sum + a0 × b0 + a1 × b1, with 16-bit factors and a 32-bit sum.',
    operands: {
      sum: { type: 'i32', values: [0, -1, 2 ** 31 - 1, -(2 ** 31)] },
      a0: LIMITS,
      a1: LIMITS,
      b0: LIMITS,
      b1: LIMITS,
    },
    result: ['i32'],
  },
  'float-to-int': {
    title: 'Float to integer',
    summary: 'An f32 x, converted to int32.',
    operands: {
      x: f32([
        ...bitsOf(0, 0.5, -0.5, 0.75, 1.5, -1.5, 2.5, 2 ** 31, -(2 ** 32), Infinity, -Infinity),
        ...NANS,
      ]),
    },
    result: ['i32'],
  },
  nan: {
    title: 'NaN',
    summary: 'a + b in f32, where the result is not a number.',
    operands: { a: f32([...bitsOf(Infinity), ...NANS]), b: f32([...bitsOf(1, -Infinity), ...NANS]) },
    result: ['f32'],
  },
  subnormal: {
    title: 'Subnormals',
    summary: 'a × b in f32, where an operand or the result is subnormal.',
    operands: {
      a: f32([SMALLEST_SUBNORMAL, LARGEST_SUBNORMAL, SMALLEST_NORMAL]),
      b: f32(bitsOf(1, -1, 0.5, 2 ** 24, 1 - 2 ** -24, Infinity)),
    },
    result: ['f32'],
  },
} satisfies Record<string, Operation>;

export type OperationName = keyof typeof OPERATIONS;
