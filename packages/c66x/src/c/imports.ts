import type { CImport, CMachine } from '@lanewise/cc';
import { observer } from '@lanewise/numerics/internal';
import { createControlRegisters, type Definition } from '../intrinsics/define.ts';
import { INTRINSIC_REGISTERS, intrinsicsByName } from '../intrinsics/registry.ts';
import { CONTROL } from '../state.ts';
import { importName } from './header.ts';

/** The reference semantics of the intrinsics, which c6x.h falls back on, for `createMachine`. */
export function cImports(machine: CMachine): Record<string, CImport> {
  const registers = createControlRegisters();
  let variables: { register: number; address: number }[] | undefined;

  /** The program has its control registers as variables. */
  function evaluate(definition: Definition, args: readonly bigint[]): bigint {
    variables ??= INTRINSIC_REGISTERS.map((name) => ({
      register: CONTROL[name],
      address: machine.addressOf(name.toUpperCase()),
    }));
    const { view } = machine.memory;
    for (const { register, address } of variables) registers[register] = view.getInt32(address, true);
    const result = definition.evaluate(args, registers);
    for (const { register, address } of variables) view.setInt32(address, registers[register], true);
    return result;
  }

  /** Each argument comes as 64-bit halves, lowest first. A 128-bit result's upper half goes through a pointer. */
  function bind(name: string, definition: Definition): CImport {
    return (...given: (bigint | number)[]): bigint => {
      const take = (): bigint => BigInt.asUintN(64, given.shift() as bigint);
      const args = definition.parameters.map(({ bits }) =>
        bits > 64 ? take() | (take() << 64n) : BigInt.asUintN(bits, take()),
      );
      const result = evaluate(definition, args);
      observer.active?.instruction(() => name);
      if (definition.result.bits > 64) {
        const { memory } = machine;
        memory.view.setBigUint64(memory.check(given[0] as number, 8), result >> 64n, true);
      }
      return BigInt.asIntN(64, result);
    };
  }

  return Object.fromEntries(
    [...intrinsicsByName()].map(([name, definition]) => [importName(name), bind(name, definition)]),
  );
}
