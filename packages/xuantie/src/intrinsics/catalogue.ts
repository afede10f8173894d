import { didYouMean, LanewiseError, printable } from '@lanewise/toolkit/isa';
import { OPERATION_GROUPS } from '../instructions/operations.ts';
import { transfers } from '../instructions/vdsp/transfers.ts';
import type { CatalogueEntry, IntrinsicDefinition } from './definition.ts';
import { fromOperation, fromTransfer, literalLoads } from './from-instructions.ts';
import { libccRt } from './libcc-rt.ts';

let entries: ReadonlyMap<string, CatalogueEntry> | undefined;

export function catalogue(): ReadonlyMap<string, CatalogueEntry> {
  entries ??= new Map(
    [
      ...Object.values(OPERATION_GROUPS)
        .flatMap((group) => group())
        .flatMap((operation) => (operation.intrinsic ? fromOperation(operation.intrinsic, operation) : [])),
      ...transfers().flatMap((transfer) =>
        transfer.intrinsic ? fromTransfer(transfer.intrinsic, transfer) : [],
      ),
      ...literalLoads(),
      ...libccRt(),
    ].map((entry) => [entry.name, entry]),
  );
  return entries;
}

/** The start of some right names, and how the manual prints it. */
const MISPRINTED_STARTS = {
  vadd_u64_rh: 'add_u64_rh',
  vsub_u64_rh: 'asub_u64_rh',
  vcmphz_s16: 'vcphz_s16',
  vcmphz_s32: 'vcphz_s32',
  vrmulhsi_: 'vrmulhsit_',
  vtbx_: 'vtblx_',
  vdtl_: 'vdlt_',
  vpmax_f32: 'vpmmax_f32',
  vpmin_f32: 'vpmmin_f32',
  vfcmula_f32: 'vfcmlula_f32',
  plsli_s16$: 'plqli_s16',
  plsl_s16$: 'plqlt_s16',
};

/** The right name for each name that is only a misprint in the manual. */
export function misprints(): Map<string, string> {
  const names = [...catalogue().keys()];
  const pairs = Object.entries(MISPRINTED_STARTS).flatMap(([start, printed]) => {
    const pattern = new RegExp(`^${start}`);
    return names
      .filter((name) => pattern.test(name))
      .map((name) => [name.replace(pattern, printed), name] as const);
  });
  return new Map(pairs);
}

/** Throws for an unknown name, and suggests the right one. */
export function findIntrinsic(name: string): IntrinsicDefinition {
  const entry = catalogue().get(name);
  if (entry) return entry;
  const right = misprints().get(name);
  const hint = right ? `; it is the manual's misprint for '${right}'` : didYouMean(name, catalogue().keys());
  throw new LanewiseError(`there is no intrinsic '${printable(name)}'${hint}`);
}

export function intrinsicNames(): string[] {
  return [...catalogue().keys()];
}
