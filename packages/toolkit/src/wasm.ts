export type { FloatLanes, FloatOptions, FloatRelation, IntegralRounding } from './jit/float.ts';
export { type NarrowFloat, narrowFloats, widenFloats } from './jit/float-convert.ts';
export { floatLanes, singleSumToOdd } from './jit/float-lanes.ts';
export { multiplyHigh } from './jit/integer.ts';
export type { Code, Expr, F32, F64, I32, I64, Local, V128, ValueType } from './wasm/code.ts';
export { choose, select } from './wasm/control.ts';
export type { Binary, Input, Load, Store, Unary } from './wasm/operators.ts';
export { type FloatOps, f32, f64, type IntegerOps, i32, i64 } from './wasm/scalar.ts';
export { f32x4, f64x2, i8x16, i16x8, i32x4, i64x2, repeatedLanes, shuffleLanes, v128 } from './wasm/simd.ts';
