export type ValueType = 'i32' | 'i64' | 'f32' | 'f64' | 'v128';

export const TYPE_CODES: Record<ValueType, number> = {
  i32: 0x7f,
  i64: 0x7e,
  f32: 0x7d,
  f64: 0x7c,
  v128: 0x7b,
};
export const TYPE_BYTES: Record<ValueType, number> = { i32: 4, i64: 8, f32: 4, f64: 8, v128: 16 };

/** The target of a branch. Depths are worked out when the function is encoded. */
export type Label = symbol;

/** @internal WebAssembly as a tree: bytes, sequences, and the nodes that need a position to be encoded. */
export type Code =
  | number
  | readonly Code[]
  | { readonly kind: 'scope'; readonly opening: Code; readonly label?: Label; readonly body: Code }
  | { readonly kind: 'depth'; readonly label: Label }
  | { readonly kind: 'function'; readonly callee: Callable }
  | { readonly kind: 'signature'; readonly signature: Signature }
  | { readonly kind: 'hint'; readonly isLikely: boolean }
  | { readonly kind: 'late'; code(): Code };

/** Code that leaves one value. It is evaluated again wherever it is used. */
export interface Expr<Type extends ValueType = ValueType> {
  readonly type: Type;
  readonly code: Code;
}

export type I32 = Expr<'i32'>;
export type I64 = Expr<'i64'>;
export type F32 = Expr<'f32'>;
export type F64 = Expr<'f64'>;
export type V128 = Expr<'v128'>;

export interface Local<Type extends ValueType = ValueType> extends Expr<Type> {
  readonly index: number;
}

export interface Signature {
  readonly parameters: readonly ValueType[];
  readonly result: ValueType;
}

export interface ImportedFunction extends Signature {
  readonly importName: string;
}

export interface DefinedFunction extends Signature {
  readonly locals: readonly ValueType[];
  readonly body: Code;
}

export type Callable = ImportedFunction | DefinedFunction;

export function unsignedLeb(value: number): number[] {
  const bytes: number[] = [];
  let rest = value >>> 0;
  for (; rest > 0x7f; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest);
  return bytes;
}

export function signedLeb(value: bigint): number[] {
  const bytes: number[] = [];
  let rest = value;
  for (; rest < -64n || rest > 63n; rest >>= 7n) bytes.push(Number(rest & 0x7fn) | 0x80);
  bytes.push(Number(rest & 0x7fn));
  return bytes;
}
