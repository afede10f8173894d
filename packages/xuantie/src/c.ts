import type { CImport, CMachine, CTarget } from '@lanewise/cc';
import { observer } from '@lanewise/numerics/internal';
import { bytesToValue, LanewiseError, resolveOptions, valueToBytes } from '@lanewise/toolkit/isa';
import { REFERENCE_IMPORT, vdspHeader } from './c/header.ts';
import { type Config, enabledFeatures, OPTIONS } from './config.ts';
import { bitsOf } from './instructions/operation.ts';
import { catalogue } from './intrinsics/catalogue.ts';
import { predefinedMacros } from './syntax/dialect.ts';

const POINTER_BYTES = 4;

export interface CTargetOptions extends Partial<Config> {
  /** Defines just the intrinsics among these names. The whole header takes seconds to compile. */
  readonly only?: Iterable<string>;
}

/**
 * What `@lanewise/cc` needs to compile C that includes `csky_vdsp.h`.
 *
 * @example
 * const program = await compile(cTarget({ cpu: 'ck805' }), source);
 * program.createMachine({ imports: cImports }).run();
 */
export function cTarget({ only, ...options }: CTargetOptions = {}): CTarget {
  const features = enabledFeatures(resolveOptions(OPTIONS, options));
  return {
    char: 'unsigned',
    defines: predefinedMacros(features),
    headers: { 'csky_vdsp.h': vdspHeader(features, only && new Set(only)) },
    imports: [REFERENCE_IMPORT],
  };
}

/** The `imports` of a machine for a program that was compiled with `cTarget`. */
export function cImports(machine: CMachine): Record<string, CImport> {
  const intrinsics = [...catalogue().values()];
  const memory = {
    bytes: (address: number, size: number): Uint8Array => machine.memory.range(address, size),
  };
  return {
    [REFERENCE_IMPORT](number: number, fcr: number, call: number): void {
      const intrinsic = intrinsics[number];
      if (!intrinsic) throw new LanewiseError(`${REFERENCE_IMPORT} is only for csky_vdsp.h to call`);
      let next = call;
      const take = (size: number): Uint8Array => {
        next += size;
        return memory.bytes(next - size, size);
      };
      const args = intrinsic.parameters.map(({ type, isPointer }) =>
        bytesToValue(take(isPointer ? POINTER_BYTES : bitsOf(type) / 8)),
      );
      const bits = intrinsic.evaluate(args, { fcr: fcr >>> 0, memory });
      observer.active?.instruction(() => intrinsic.name);
      const size = intrinsic.result ? bitsOf(intrinsic.result) / 8 : 0;
      take(size).set(valueToBytes(bits, size));
    },
  };
}
