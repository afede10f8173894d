import { type Code, type Expr, signedLeb, unsignedLeb, type ValueType } from './code.ts';

/** An operand. A scalar may be given as a plain constant. */
export type Input<Type extends ValueType> = Expr<Type> | (Type extends 'v128' ? never : number | bigint);

export type Unary<From extends ValueType, To extends ValueType = From> = (a: Input<From>) => Expr<To>;
export type Binary<From extends ValueType, To extends ValueType = From> = (
  a: Input<From>,
  b: Input<From>,
) => Expr<To>;

/** `offset` is a constant that is added to `address`, free of charge. */
export type Load<Type extends ValueType> = (address: Input<'i32'>, offset?: number) => Expr<Type>;
export type Store<Type extends ValueType> = (
  address: Input<'i32'>,
  offset: number,
  value: Input<Type>,
) => Code;

export function constant<Type extends ValueType>(type: Type, value: number | bigint): Expr<Type> {
  return { type, code: constantCode(type, value) };
}

function constantCode(type: ValueType, value: number | bigint): Code {
  switch (type) {
    case 'i32':
      return [0x41, signedLeb(BigInt.asIntN(32, BigInt(value)))];
    case 'i64':
      return [0x42, signedLeb(BigInt.asIntN(64, BigInt(value)))];
    case 'f32':
      return [0x43, ...new Uint8Array(Float32Array.of(Number(value)).buffer)];
    case 'f64':
      return [0x44, ...new Uint8Array(Float64Array.of(Number(value)).buffer)];
    case 'v128': {
      const halves = BigUint64Array.of(BigInt(value), BigInt(value) >> 64n);
      return [0xfd, 0x0c, ...new Uint8Array(halves.buffer)];
    }
  }
}

export function codeOf(type: ValueType, input: Expr | number | bigint): Code {
  if (typeof input !== 'object') return constantCode(type, input);
  if (input.type !== type) throw new TypeError(`an ${input.type} was given where an ${type} is needed`);
  return input.code;
}

export function unary<From extends ValueType, To extends ValueType>(
  from: From,
  to: To,
  opcode: Code,
): Unary<From, To> {
  return (a) => ({ type: to, code: [codeOf(from, a), opcode] });
}

export function binary<From extends ValueType, To extends ValueType>(
  from: From,
  to: To,
  opcode: Code,
): Binary<From, To> {
  return (a, b) => ({ type: to, code: [codeOf(from, a), codeOf(from, b), opcode] });
}

/** Guest accesses may be unaligned, so no alignment is ever promised. */
function memoryArgument(offset: number): Code {
  return [0, unsignedLeb(offset)];
}

export function load<Type extends ValueType>(type: Type, opcode: Code): Load<Type> {
  return (address, offset = 0) => ({ type, code: [codeOf('i32', address), opcode, memoryArgument(offset)] });
}

export function store<Type extends ValueType>(type: Type, opcode: Code): Store<Type> {
  return (address, offset, value) => [
    codeOf('i32', address),
    codeOf(type, value),
    opcode,
    memoryArgument(offset),
  ];
}

/** Operators whose opcodes follow one another, in the order of the WebAssembly specification. */
export function consecutive<Name extends string, Operator>(
  firstOpcode: number,
  names: readonly Name[],
  make: (opcode: number) => Operator,
): Record<Name, Operator> {
  return Object.fromEntries(names.map((name, i) => [name, make(firstOpcode + i)])) as Record<Name, Operator>;
}
