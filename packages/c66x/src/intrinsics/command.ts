import type { Intrinsic, IntrinsicType } from '@lanewise/toolkit/cli';
import { elementBytes } from '@lanewise/toolkit/isa';
import { createControlRegisters, type Definition } from './define.ts';
import { intrinsicsByName } from './registry.ts';
import { int40 } from './types.ts';

/** The intrinsics as the `call` command takes them. A 40-bit value is shown as 64 bits. */
export function commandIntrinsics(): Record<string, Intrinsic> {
  return Object.fromEntries(
    [...intrinsicsByName()].map(([name, definition]) => [name, forCommand(definition)]),
  );
}

function forCommand({ parameters, result, lanes, evaluate }: Definition): Intrinsic {
  const types = [...parameters, result].map((cType, index): IntrinsicType => {
    if (cType === int40) return { type: 'i64', count: 1 };
    const type = lanes()[index];
    return { type, count: cType.bits / 8 / elementBytes(type) };
  });
  return {
    parameters: types.slice(0, -1),
    result: types[parameters.length],
    evaluate(args) {
      const bits = evaluate(
        args.map((arg, index) => BigInt.asUintN(parameters[index].bits, arg)),
        createControlRegisters(),
      );
      return result === int40 ? BigInt.asUintN(64, int40.fromBits(bits)) : bits;
    },
  };
}
