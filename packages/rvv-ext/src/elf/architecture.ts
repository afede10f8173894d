import {
  describeElf,
  type ElfArchitecture,
  type ElfDescription,
  type InputFile,
} from '@lanewise/toolkit/isa';
import { usualVariant } from '../abi.ts';
import type { Plan } from '../plan.ts';
import { abiOf, archOf, embeddedFlag, floatBitsOfFlags } from './attributes.ts';
import { relocationRules } from './relocations.ts';

const EITHER_XLEN = {
  machine: 243,
  name: 'RISC-V',
  wordBytes: [4, 8],
  relocations: {},
  relativeRelocation: 3,
  threadLocalsAreData: true,
} as const;

export function elfArchitecture(plan: Plan): ElfArchitecture {
  let relocations: ElfArchitecture['relocations'] | undefined;
  return {
    ...EITHER_XLEN,
    get relocations() {
      relocations ??= relocationRules(plan.xlen);
      return relocations;
    },
    whyRefused: (file, first) => whyRefused(plan, file, first),
  };
}

function whyRefused(plan: Plan, file: ElfDescription, first: ElfDescription): string | undefined {
  const floatBits = floatBitsOfFlags(file.header.flags);
  if (floatBits > 64) return `it was built for the ABI ${abiOf(file)}, and Lanewise has no extension 'q'`;
  const advice = (): string =>
    `but the ISA is ${plan.isa.name}; set isa to ${plan.catalog.parseKnown(recordedIsa(file)).name}`;
  if (8 * file.wordBytes !== plan.xlen) return `this is an RV${8 * file.wordBytes} file, ${advice()}`;
  if (floatBits > usualVariant(plan).floatBits) return `it was built for the ABI ${abiOf(file)}, ${advice()}`;
  if (abiOf(file) === abiOf(first)) return undefined;
  return `it was built for the ABI ${abiOf(file)}, but ${first.name} for ${abiOf(first)}`;
}

/** Without Tag_RISCV_arch, a file is taken to need what its ABI usually goes with. */
function recordedIsa(file: ElfDescription): string {
  return archOf(file) ?? `rv${8 * file.wordBytes}${embeddedFlag(file.header.flags) ? 'emac' : 'gc'}`;
}

/** The ISA strings that ELF files and the members of archives were built for. */
export function recordedIsas(files: readonly InputFile[]): string[] {
  return [...new Set(files.flatMap((file) => describeElf(EITHER_XLEN, file)).map(recordedIsa))];
}
