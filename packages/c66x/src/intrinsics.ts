import { didYouMean, LanewiseError, printable } from '@lanewise/toolkit/isa';
import { createControlRegisters, SHARED_REGISTERS } from './intrinsics/define.ts';
import { INTRINSIC_REGISTERS, intrinsicsByName } from './intrinsics/registry.ts';
import { CONTROL } from './state.ts';

export * from './intrinsics/derived.ts';
export * from './intrinsics/instructions.ts';
export type { __float2_t, __int40_t, __x128_t } from './intrinsics/types.ts';

export type ControlRegisters = Record<(typeof INTRINSIC_REGISTERS)[number], number>;

/**
 * The control registers that the intrinsics share. They run as on side A.
 *
 * @example
 * _sadd(0x7fff_ffff, 1);
 * (controlRegisters.csr >> 9) & 1; // 1: SAT
 */
export const controlRegisters = Object.defineProperties(
  {},
  Object.fromEntries(
    INTRINSIC_REGISTERS.map((name) => {
      const get = (): number => SHARED_REGISTERS[CONTROL[name]] >>> 0;
      const set = (value: number): void => {
        SHARED_REGISTERS[CONTROL[name]] = value;
      };
      return [name, { get, set, enumerable: true }];
    }),
  ),
) as ControlRegisters;

export function resetControlRegisters(): void {
  SHARED_REGISTERS.set(createControlRegisters());
}

/**
 * Calls an intrinsic by name. The arguments and the result are unsigned bit patterns, floats too.
 *
 * @example callIntrinsic('_fabsf', [0xbf80_0000n]) // 0x3f80_0000n
 */
export function callIntrinsic(name: string, args: readonly bigint[]): bigint {
  const definition = intrinsicsByName().get(name);
  if (!definition) {
    throw new LanewiseError(
      `there is no intrinsic '${printable(name)}'${didYouMean(name, intrinsicsByName().keys())}`,
    );
  }
  const { parameters } = definition;
  if (args.length !== parameters.length)
    throw new LanewiseError(`${name} takes ${parameters.length} arguments, not ${args.length}`);
  return definition.evaluate(
    args.map((bits, index) => BigInt.asUintN(parameters[index].bits, bits)),
    SHARED_REGISTERS,
  );
}
