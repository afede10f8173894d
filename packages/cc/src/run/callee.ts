import type { ValueType } from '@lanewise/toolkit/internal';
import {
  didYouMean,
  hex,
  LanewiseError,
  printable,
  type ReturnTypes,
  type TypedArray,
} from '@lanewise/toolkit/isa';
import type { FunctionDetails } from '../compile/link.ts';
import { CBuffer } from './buffer.ts';
import { UnplacedFault } from './fault.ts';
import type { Guest, WasmFunction, WasmValue } from './guest.ts';

/** The function's own types are known, so a float may be a plain number. */
export type CArgument = number | bigint | boolean | CBuffer<TypedArray> | { f32: number } | { f64: number };

export interface Callee extends FunctionDetails {
  readonly run: WasmFunction;
}

/** Finds a function by its symbol, by its C++ name if it has no overloads, or by a C function pointer. */
export function findCallee({ compiled, exports }: Guest, target: string | number): Callee {
  const { functions, exported, pointers, defined } = compiled.details;
  if (typeof target === 'number') {
    const details = functions[pointers[target]];
    if (!details)
      throw new UnplacedFault('function-pointer', `${hex(target >>> 0)} is not a pointer to a function`);
    return { ...details, run: (exports.__indirect_function_table as WebAssembly.Table).get(target) };
  }
  const nameOf = (symbol: string): string => functions[exported[symbol]]?.name ?? '';
  const symbols = Object.hasOwn(exported, target) ? [target] : defined.filter((it) => nameOf(it) === target);
  if (symbols.length === 1)
    return { ...functions[exported[symbols[0]]], run: exports[symbols[0]] as WasmFunction };
  if (symbols.length > 1)
    throw new LanewiseError(`'${target}' is overloaded; call one of ${symbols.join(', ')}`);
  const functionNames = defined.map(nameOf).filter(Boolean);
  const missing = `the program has no function '${target}' (static and inline ones cannot be called)`;
  throw new LanewiseError(printable(missing + didYouMean(target, functionNames)));
}

export function passArguments({ name, parameters, result }: Callee, args: readonly CArgument[]): WasmValue[] {
  if ([...parameters, result].includes('v128')) {
    throw new LanewiseError(
      `'${name}' passes a vector by value; call it through a function that takes a pointer`,
    );
  }
  if (args.length !== parameters.length) {
    const count = `${parameters.length} argument${parameters.length === 1 ? '' : 's'}`;
    throw new LanewiseError(`'${name}' takes ${count}, not ${args.length}`);
  }
  return args.map((argument, index) => {
    const value = toValue(argument, parameters[index]);
    if (value !== undefined) return value;
    const wanted = ArrayBuffer.isView(argument) ? 'machine.alloc(array)' : WANTED[parameters[index]];
    throw new LanewiseError(`argument ${index + 1} of '${name}' must be ${wanted}`);
  });
}

const WANTED: Partial<Record<ValueType, string>> = {
  i32: 'a 32-bit integer or a buffer',
  i64: 'a 64-bit integer',
  f32: 'a number',
  f64: 'a number',
};

function toValue(argument: CArgument, type: ValueType): WasmValue | undefined {
  if (argument instanceof CBuffer) return type === 'i32' ? argument.address : undefined;
  if (type === 'f32' || type === 'f64') {
    const float = argument as { f32?: number; f64?: number } | undefined;
    return typeof argument === 'number' ? argument : (float?.f32 ?? float?.f64);
  }
  if (typeof argument !== 'bigint' && typeof argument !== 'boolean' && !Number.isSafeInteger(argument))
    return undefined;
  const value = BigInt(argument as number);
  const bits = type === 'i32' ? 32 : 64;
  if (value !== BigInt.asIntN(bits, value) && value !== BigInt.asUintN(bits, value)) return undefined;
  return type === 'i32' ? Number(value) : value;
}

const INTEGER_RESULTS: Readonly<Record<string, (value: bigint) => WasmValue>> = {
  i32: (value) => Number(BigInt.asIntN(32, value)),
  u32: (value) => Number(BigInt.asUintN(32, value)),
  i64: (value) => value,
  u64: (value) => BigInt.asUintN(64, value),
};

/** Checks `returns` against the function's type, and gives the conversion. A `void` function gives 0. */
export function resultReader<Type extends keyof ReturnTypes>(
  { name, result = 'i32' }: Callee,
  returns: Type,
): (value: WasmValue | undefined) => ReturnTypes[Type] {
  const isFloat = result === 'f32' || result === 'f64';
  if (isFloat ? returns !== result : !Object.hasOwn(INTEGER_RESULTS, returns)) {
    throw new LanewiseError(`'${name}' does not return ${returns}; use callAs('${result}', ...)`);
  }
  return (value = 0) => (isFloat ? value : INTEGER_RESULTS[returns](BigInt(value))) as ReturnTypes[Type];
}
